"""What flows over the DC Ties, from their QSEs' stored schedules."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from metering.packing.codec import GAP, Units
from metering.selectors.snapshot import Snapshot
from registry.models import SettlementPoint
from registry.rules.terms import PointType

IMPORTS = ("RTDCIMP",)
# An export settles as Load at its tie. RTDCEXP holds only the exports under Oklaunion's exemption.
EXPORTS = ("RTAML", "RTDCEXP")


class Flow(NamedTuple):
    """One schedule's day in scaled MW, with GAP in the intervals for which it has no value."""

    determinant: str
    tie: str
    day: date
    mw: Units


def flows(names: Collection[str], first: date, last: date) -> Iterator[Flow]:
    snapshot = Snapshot.now()
    for each in snapshot.read([name for name in names if name != "RTAML"], first, last):
        yield Flow(each.determinant, each.subject, each.day, each.units)
    if "RTAML" in names:
        ties = SettlementPoint.objects.filter(type=PointType.DC_TIE).values_list("code", flat=True)
        for each in snapshot.read(["RTAML"], first, last, subjects=list(ties)):
            mwh = each.units
            yield Flow(each.determinant, each.subject, each.day, np.where(mwh == GAP, GAP, 4 * mwh))
