"""Load Ratio Shares (6.6.2), and the Ancillary Service Obligations built on them (4.2.1.2)."""

from collections.abc import Sequence
from fractions import Fraction

from core.exact import allocate

LEAST_OBLIGATION = 100_000  # 0.1 MW, in millionths.


def shares(loads: Sequence[int]) -> list[Fraction] | None:
    """Each QSE's share of net AML, with a negative one taken as zero. None if nobody has Load."""
    total = sum(max(0, load) for load in loads)
    return [Fraction(max(0, load), total) for load in loads] if total else None


def obligations(quantity: int, ratios: Sequence[Fraction], *, nprr1008: bool) -> list[int]:
    """Each QSE's millionths of a MW. They add up, unless NPRR1008's minimum raises some."""
    parts = allocate(quantity, ratios)
    if nprr1008:
        return [
            max(part, LEAST_OBLIGATION) if quantity and ratio else 0
            for part, ratio in zip(parts, ratios, strict=True)
        ]
    return parts
