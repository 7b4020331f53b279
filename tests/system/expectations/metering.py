"""Interval data."""

from tests.system.expectations.roles import APPROVED, INVOLVED, each

ROUTES = {
    **each("series-days api-interval-data-list", APPROVED),
    **each("series-day api-interval-data-detail", INVOLVED - {"tsp"}, "meter"),
}
