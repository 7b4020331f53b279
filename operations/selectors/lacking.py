"""Which Resource lacks what, in the intervals that are marked as lacking data."""

from collections import Counter
from datetime import date

import numpy as np
from django.db.models import Q

from operations.performance.averages import Unit, averages
from operations.performance.exclusions import Exclusions
from operations.performance.scoring import Subject
from operations.rules.criteria import FLAG
from registry.models import Registration


def causes(subject: Subject, day: date) -> Counter[tuple[str, str]]:
    """The number of intervals, by the code of a Resource or group member and what it lacks."""
    found: Counter[tuple[str, str]] = Counter()
    is_lacking = subject.scores.has("lacking") & subject.scores.has("listed")
    if not is_lacking.any():
        return found
    members = Registration.objects.in_force(day).filter(
        Q(code=subject.name) | Q(irr_group=subject.name), qse=subject.qse_id
    )
    units = [Unit._make(row) for row in members.values_list(*Unit._fields)]
    exclusions = Exclusions(day)
    for member in averages(day, units):
        is_owed = is_lacking.copy()
        if len(units) > 1:
            is_owed &= ~exclusions.out_of_service(member.unit)
        is_released = (member.flags & FLAG["not_released"]) == 0
        missing = {
            "its status": (member.flags & FLAG["lacking"]) != 0,
            "its net MW": is_released & np.isnan(member.atg),
            "its HSL or the system's frequency": is_released & np.isnan(member.aepfr),
            "its LSL": is_released & np.isnan(member.others["lsl"]),
            "a Base Point": is_released & np.isnan(member.abp),
            "its Regulation instruction": is_released & np.isnan(member.ari),
        }
        for what, is_missing in missing.items():
            found[member.unit.code, what] = int((is_owed & is_missing).sum())
    return +found
