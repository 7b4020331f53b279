"""Groups of Outages, which Tieline knows by name and ERCOT's XML by number."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from accounts.models import User
from core import locks
from exchange.ews import terms
from outages.models import Outage, OutageGroup

GROUP_ID = re.compile(r"(.+)\.OTG\.(\d{1,15})", re.A)
MAX_NAME = 100
# The requester's id and the group's name.
Key = tuple[int, str]
# Among an Outage's extras: the group of another requester's that it joined with `addToGroup`.
JOINED = "joinedGroup"


class Group(NamedTuple):
    """A group, by the organization that started it and its name."""

    requester_id: int
    requester_code: str
    name: str

    @property
    def key(self) -> Key:
        return self.requester_id, self.name


def group_of(outage: Outage) -> Group:
    joined = terms.extras_of(outage).get(JOINED)
    if joined and joined["name"] == outage.group:
        return Group(**joined)
    return Group(outage.requester_id, outage.requester.code, outage.group)


def _in_group(requester_id: int, name: str) -> Q:
    joined = Outage.objects.filter(group=name, **{f"message__extras__{JOINED}__name": name})
    from_others = joined.filter(**{f"message__extras__{JOINED}__requester_id": requester_id})
    own = Q(requester=requester_id, group=name) & ~Q(pk__in=joined.values("pk"))
    return own | Q(pk__in=from_others.values("pk"))


def siblings(outage: Outage, user: User) -> QuerySet[Outage]:
    """The other Outages of its group that the user may see, whoever added them."""
    visible = Outage.objects.visible_to(user).exclude(group="").exclude(pk=outage.pk)
    return visible.filter(_in_group(*group_of(outage).key))


def numbers(outages: Iterable[Outage]) -> dict[Key, int]:
    """The numbers of their groups. A group gets its number when a client first asks for it."""
    keys = {group_of(each).key for each in outages if each.group}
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
    return f"{group_of(outage).requester_code}.OTG.{number}"


def members(name: str) -> Q:
    """The Outages of the group that has this id, or else this name."""
    if found := GROUP_ID.fullmatch(name):
        groups = OutageGroup.objects.filter(pk=found[2], requester__code=found[1].upper())
        if group := groups.first():
            return _in_group(group.requester_id, group.name)
    return Q(group=name) & ~Q(group="")


def is_in(outage: Outage, number_or_name: str) -> bool:
    """Whether it is in the group that has this id, number or name."""
    if number_or_name == outage.group:
        return True
    number = number_or_name.rpartition(".OTG.")[2]
    named = members(f"{group_of(outage).requester_code}.OTG.{number}")
    return Outage.objects.filter(named, pk=outage.pk).exists()


def unused_name(name: str, *, requester_id: int) -> str:
    """The name, or if another group has it, the name with a number.

    ERCOT makes a new group for each request, and to cancel one must not cancel its namesake.
    """
    if len(name) > MAX_NAME:
        return name  # It will be refused.
    stem = name[: MAX_NAME - 10]
    locks.until_commit(f"groups of {requester_id} named {stem}")
    similar = Outage.objects.filter(
        Q(requester=requester_id) | Q(**{f"message__extras__{JOINED}__requester_id": requester_id}),
        group__startswith=stem,
    )
    taken = set(similar.exclude(group="").values_list("group", flat=True))
    number = 1
    while name in taken:
        number += 1
        name = f"{stem} ({number})"
    return name
