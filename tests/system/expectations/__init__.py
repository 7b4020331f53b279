"""Who may use each route, on records that belong to ALPHA and its QSE.

A route is listed as `name: (who, kwargs)`, or `name:METHOD` where methods differ. `kwargs` names
the record that fills the URL: one in `test_permissions.records`, or in the area's own `records`.
"""

from tests.system.expectations import (
    accounts,
    core,
    exchange,
    metering,
    operations,
    outages,
    registry,
    settlement,
)

AREAS = (accounts, core, registry, metering, outages, settlement, exchange, operations)
EXPECTATIONS = {name: expected for area in AREAS for name, expected in area.ROUTES.items()}
