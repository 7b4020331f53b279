"""A module for each charge, which reads like its paragraph of the Protocols.

Each formula is written once. It is given whole days as `Exact` arrays to settle, and one
interval's `Term`s to explain.
"""

from settlement.charges.catalog import CATALOG

# Each charge's title, and the Protocols' name for its QSE total. `CATALOG` has the whole record.
CHARGES = {code: (charge.title, charge.qse_total) for code, charge in CATALOG.items()}
DAY_AHEAD_CHARGES = tuple(code for code, charge in CATALOG.items() if charge.is_day_ahead)
