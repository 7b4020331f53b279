"""Which DG sites are registered, and which are not."""

from datetime import date

from django.db.models import Q, QuerySet

from registry.models import DGSite, Registration

RELATED = ("provider", "load_zone")


def registered_meters(first: date, last: date) -> dict[str, str]:
    """The meter of each Resource that is in force at some time in the range, with its code."""
    versions = Registration.objects.in_force_between(first, last).exclude(meters=[])
    return {
        row["meter"].upper(): code
        for code, rows in versions.values_list("code", "meters")
        for row in rows
    }


def unregistered_on(day: date) -> QuerySet[DGSite]:
    """Leaves out the sites that are a Resource on that day, by its code or by its meter."""
    codes = Registration.objects.in_force(day).values("code")
    return DGSite.objects.exclude(Q(resource__in=codes) | Q(meter__in=registered_meters(day, day)))
