"""Who may use each route, on records that belong to ALPHA and its QSE.

Each module here that has `ROUTES` is an area, and is found by itself. A route is listed as
`name: (who, kwargs)`, or `name:METHOD` where methods differ. `kwargs` names the record that fills
the URL: one in `test_permissions.records`, or in an area's own `records(world)`. Those are called
in the order of the areas' names.
"""

import pkgutil
from importlib import import_module

_MODULES = {
    found.name: import_module(f"{__name__}.{found.name}")
    for found in pkgutil.iter_modules(__path__)
}
AREAS = {name: module for name, module in _MODULES.items() if hasattr(module, "ROUTES")}
EXPECTATIONS = {name: who for area in AREAS.values() for name, who in area.ROUTES.items()}
