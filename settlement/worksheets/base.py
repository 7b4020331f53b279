from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.exact import Exact
from core.rulebook.catalog import Revision

Formula = Callable[[Any], Any]


class LineKey(NamedTuple):
    qse_id: int
    subject: str


@dataclass(frozen=True)
class Worksheet:
    """A charge for one day. Each determinant has a row per line and a column per interval."""

    charge: str
    title: str
    section: str
    lines: list[LineKey]
    determinants: Mapping[str, Exact]
    units: Mapping[str, str]
    formula: Formula
    # For each line, the stored days behind each of its determinants.
    sources: Sequence[Mapping[str, Sequence[int]]]
    revisions: Sequence[Revision] = ()
    by_products: Mapping[str, Formula] = field(default_factory=dict)
    # The Protocols' name for a determinant, where a revision has changed it.
    renamed: Mapping[str, str] = field(default_factory=dict)

    def cents(self) -> NDArray[np.int64]:
        """Each line is rounded once per interval."""
        return self.formula(SimpleNamespace(**self.determinants)).rounded(2)
