"""Creates the series that a file names for the first time. Each function returns a series' id."""

from typing import Any

from django.db.models import Model

from accounts.models import User
from metering.models import Series
from registry.models import DGSite, Resource


def ensure_series(determinant: str, subject: str, **fields: Any) -> int:
    """A series that is probably there already."""
    series, _ = Series.objects.get_or_create(determinant=determinant, subject=subject, **fields)
    return series.pk


def add_series(determinant: str, subject: str, qse_id: int | None = None, **fields: Model) -> int:
    """A series that is probably new. Another load may be creating it too."""
    key = {"determinant": determinant, "subject": subject, "qse_id": qse_id}
    Series.objects.bulk_create([Series(**key, **fields)], ignore_conflicts=True)
    return Series.objects.values_list("id", flat=True).get(**key)


def resource_series(determinant: str, resource: Resource) -> int:
    """A Resource's series. One that already has its code as the subject becomes the Resource's."""
    series, _ = Series.objects.update_or_create(
        determinant=determinant, subject=resource.code, qse=None, defaults={"resource": resource}
    )
    return series.pk


def meter_series(determinant: str, meter: str, actor: User) -> int:
    """A retail meter's series.

    A meter belongs to the DSP whose site has it, or else to the first that sends its data.
    """
    known = Series.objects.filter(subject=meter).exclude(provider=None)
    holders = {
        *DGSite.objects.filter(meter=meter).values_list("provider", flat=True),
        *known.values_list("provider", flat=True),
    }
    if holders and not actor.is_ercot and actor.organisation_id not in holders:
        raise ValueError(f"Meter {meter} is not one of yours.")
    provider = min(holders, default=None) if actor.is_ercot else actor.organisation_id
    series, _ = Series.objects.get_or_create(
        determinant=determinant, subject=meter, qse=None, defaults={"provider_id": provider}
    )
    if provider and not series.provider_id:
        Series.objects.filter(pk=series.pk).update(provider=provider)
    return series.pk
