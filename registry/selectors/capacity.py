"""The figures for total capacity that are in force."""

from decimal import Decimal

from registry.models.capacity import CapacityFigure, Figure


def in_force(season: str, year: int) -> dict[str, dict[str, Decimal]]:
    """The values for a season, by figure and then by subject."""
    found: dict[str, dict[str, Decimal]] = {name: {} for name in Figure}
    entered = CapacityFigure.objects.filter(season=season, from_year__lte=year)
    for each in entered.order_by("from_year"):
        found[each.name][each.subject] = each.value
    return found
