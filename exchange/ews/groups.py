"""Groups of Outages, which Tieline knows by name and ERCOT's XML by number."""

import re
from collections.abc import Iterable

from django.db.models import Q

from core import locks
from outages.models import Outage, OutageGroup

GROUP_ID = re.compile(r"(.+)\.OTG\.(\d{1,15})", re.A)
MAX_NAME = 100
# The requester's id and the group's name.
Key = tuple[int, str]


def numbers(outages: Iterable[Outage]) -> dict[Key, int]:
    """The numbers of their groups. A group gets its number when a client first asks for it."""
    keys = {(each.requester_id, each.group) for each in outages if each.group}
    rows = OutageGroup.objects.filter(
        requester__in={requester for requester, _ in keys}, name__in={name for _, name in keys}
    )
    missing = sorted(keys - set(rows.values_list("requester", "name")))
    OutageGroup.objects.bulk_create(
        [OutageGroup(requester_id=requester, name=name) for requester, name in missing],
        ignore_conflicts=True,
    )
    return {(each.requester_id, each.name): each.pk for each in rows}


def group_id(outage: Outage, number: int) -> str:
    return f"{outage.requester.code}.OTG.{number}"


def members(name: str) -> Q:
    """The Outages of the group that has this id, or else this name."""
    if found := GROUP_ID.fullmatch(name):
        groups = OutageGroup.objects.filter(pk=found[2], requester__code=found[1].upper())
        if group := groups.first():
            return Q(requester=group.requester_id, group=group.name)
    return Q(group=name) & ~Q(group="")


def is_in(outage: Outage, number_or_name: str) -> bool:
    if number_or_name == outage.group:
        return True
    named = members(f"{outage.requester.code}.OTG.{number_or_name}")
    return Outage.objects.filter(named, pk=outage.pk).exists()


def unused_name(name: str, *, requester_id: int) -> str:
    """The name, or if another group has it, the name with a number.

    ERCOT makes a new group for each request, and to cancel one must not cancel its namesake.
    """
    if len(name) > MAX_NAME:
        return name  # It will be refused.
    stem = name[: MAX_NAME - 10]
    locks.until_commit(f"groups of {requester_id} named {stem}")
    similar = Outage.objects.filter(requester=requester_id, group__startswith=stem)
    taken = set(similar.exclude(group="").values_list("group", flat=True))
    number = 1
    while name in taken:
        number += 1
        name = f"{stem} ({number})"
    return name
