"""What else is out at the same time, at the same station or in the same Forecast Zone."""

from datetime import date
from typing import Any

from django.db.models import Q

from outages.models import Outage, OutageQuerySet
from outages.rules.terms import COUNTED, WAITING
from registry.models import Registration
from registry.models.resources import in_zone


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
    place = _place(outage)
    stations = {getattr(place, name, "") for name in ("station", "to_station")} - {""}
    resources = Registration.objects.in_force(outage.first_day).filter(station__in=stations)
    at_station = (
        Q(resource__in=resources.values("resource"))
        | Q(element__station__in=stations)
        | Q(element__to_station__in=stations)
    )
    return at_station | Q(resource=outage.resource, element=outage.element)


def _place(outage: Outage) -> Any:
    versions = Registration.objects.filter(resource=outage.resource).select_related("load_zone")
    return outage.element or versions.in_force(outage.first_day).first()
