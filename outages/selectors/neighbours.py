"""What else is out at the same time, at the same station or in the same Forecast Zone."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Q

from outages.models import Outage, OutageQuerySet
from outages.rules.terms import COUNTED, WAITING
from registry.models import Registration
from registry.models.resources import in_zone
from registry.selectors.versions import Timeline


class Conflict(NamedTuple):
    """Another Outage, scheduled or asked for, at the same station in the same hours."""

    id: int
    equipment: str

    def __str__(self) -> str:
        return f"Outage {self.id} of {self.equipment}"


def overlapping(outage: Outage) -> OutageQuerySet:
    others = Outage.objects.filter(status__in=[*COUNTED, *WAITING]).exclude(pk=outage.pk or 0)
    return others.filter(starts_at__lt=outage.ends_at, ends_at__gt=outage.starts_at).order_by(
        "starts_at"
    )


def in_forecast_zone(zone: str, first: date, last: date) -> Q:
    resources = Registration.objects.in_force_between(first, last).filter(in_zone(zone))
    return Q(resource__in=resources.values("resource")) | Q(element__forecast_zone=zone)


def same_zone(outage: Outage) -> Q:
    place = _place(outage)
    zone = place and (place.forecast_zone if outage.element else place.zone)
    return in_forecast_zone(zone, outage.first_day, outage.first_day) if zone else Q(pk=None)


def same_station(outage: Outage) -> Q:
    stations = _stations(_place(outage))
    resources = Registration.objects.in_force(outage.first_day).filter(station__in=stations)
    at_station = (
        Q(resource__in=resources.values("resource"))
        | Q(element__station__in=stations)
        | Q(element__to_station__in=stations)
    )
    return at_station | Q(resource=outage.resource, element=outage.element)


def conflicts(outages: Sequence[Outage], timeline: Timeline) -> dict[int, list[Conflict]]:
    """What `overlapping` and `same_station` find for each, in two queries for them all."""
    stations = {
        each.pk: _stations(each.element or timeline.on(each.equipment, each.first_day))
        for each in outages
    }
    wanted = set().union(*stations.values())
    versions: dict[int | None, list[Registration]] = defaultdict(list)
    neighboring = Registration.objects.live().filter(station__in=wanted)
    for version in neighboring.only("resource", "station", "effective_from", "effective_to"):
        versions[version.resource_id].append(version)
    resources = {*versions, *(each.resource_id for each in outages)} - {None}
    others = Outage.objects.filter(
        Q(resource__in=resources) | Q(element__isnull=False),
        status__in=[*COUNTED, *WAITING],
        starts_at__lt=max(each.ends_at for each in outages),
        ends_at__gt=min(each.starts_at for each in outages),
    )
    names = "id equipment resource element starts_at ends_at element__station element__to_station"
    by_equipment = defaultdict(list)
    by_station = defaultdict(list)
    for other in others.order_by().values_list(*names.split(), named=True):
        by_equipment[other.resource, other.element].append(other)
        for station in (other.element__station, other.element__to_station):
            by_station[station].append(other)
    found = {}
    for outage in outages:
        near = [*by_equipment[outage.resource_id, outage.element_id]]
        for station in stations[outage.pk]:
            near += by_station[station]
        for resource, own in versions.items():
            if any(v.station in stations[outage.pk] and v.covers(outage.first_day) for v in own):
                near += by_equipment[resource, None]
        found[outage.pk] = sorted(
            {
                Conflict(each.id, each.equipment)
                for each in near
                if each.id != outage.pk
                and each.starts_at < outage.ends_at
                and each.ends_at > outage.starts_at
            }
        )
    return found


def _stations(place: object) -> set[str]:
    return {getattr(place, name, "") for name in ("station", "to_station")} - {""}


def _place(outage: Outage) -> Any:
    versions = Registration.objects.filter(resource=outage.resource).select_related("load_zone")
    return outage.element or versions.in_force(outage.first_day).first()
