"""Whether IRR generation equipment may be aggregated into one IRR (3.10.7.2(12))."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from core import text
from registry.rules.terms import Fuel

LEAST_CORRELATION = Decimal("0.95")


def may_aggregate(
    equipment: Sequence[Mapping[str, str]],
    *,
    fuel: str,
    is_attested: bool,
    correlation: Decimal | None,
) -> tuple[bool, str]:
    if len({row["bus"].upper() for row in equipment}) > 1:
        return False, "The equipment is not all connected to one Electrical Bus."
    capacity: dict[tuple[str, Decimal], Decimal] = defaultdict(Decimal)
    for row in equipment:
        size_mw = Decimal(row["mw"])
        capacity[row["model"].upper(), size_mw] += Decimal(row["count"]) * size_mw
    if len(capacity) == 1:
        return True, "It is all of one model and size, at one Electrical Bus."
    if not is_attested:
        return False, "A mix of models or sizes must meet items (a) to (d), which is not attested."
    total = sum(capacity.values(), Decimal(0))
    dissimilar = total - max(capacity.values())
    allowance = min(total / 20, Decimal(10))
    amounts = (
        f"{text.number(dissimilar)} MW is dissimilar, "
        f"against an allowance of {text.number(allowance)} MW"
    )
    if dissimilar <= allowance:
        return True, f"{amounts}: the lower of 5% and ten MW, under (e)(i)."
    sizes = [size for _, size in capacity]
    if fuel != Fuel.WIND:
        return False, f"{amounts}, and (e)(ii) is only for wind turbines."
    if max(sizes) - min(sizes) > min(sizes) / 10:
        return False, f"{amounts}, and the turbines' ratings differ by more than 10%."
    if correlation is None or correlation < LEAST_CORRELATION:
        return False, f"{amounts}, and the power curves are not shown to correlate at 0.95."
    return True, "The ratings and power curves meet (e)(ii), if ERCOT finds their dynamics similar."
