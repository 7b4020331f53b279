"""The monthly Block Load Transfer payment and its allocation to Load (6.6.3.5(3)).

Both are settled in the last interval of the month's last day.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import lcm

import numpy as np

from core import market_time
from core.exact import Exact, allocate, from_scaled
from core.rulebook.catalog import CABLT, NPRR1030
from metering.packing.codec import GAP
from settlement.charges.catalog import LAMBLTAMT, MBLTAMT
from settlement.inputs.day import DayInputs
from settlement.inputs.loads import monthly_shares
from settlement.worksheets.base import Evidence, Given, LineKey, Worksheet
from settlement.worksheets.scheduled import Driven


def build(inputs: DayInputs) -> Iterator[Worksheet]:
    """The worksheets of both charges."""
    yield from payments(inputs)
    yield from allocation(inputs)


def payments(inputs: DayInputs) -> Iterator[Worksheet]:
    yield Driven(inputs, "VMEBLTP", is_instruction=True).parameter(CABLT).worksheet_of(MBLTAMT)


def allocation(inputs: DayInputs) -> Iterator[Worksheet]:
    [paid] = payments(inputs)
    if not paid.lines:
        return
    total = int(paid.cents().sum())
    nprr1030 = inputs.rules.in_force(NPRR1030)
    month = monthly_shares(
        inputs.snapshot, market_time.month_start(inputs.day), apart_from_exports=nprr1030
    )
    inputs.findings.gaps[None] += [
        f"RTAML is incomplete on {day}, so the month's peak is in doubt."
        for day in month.incomplete_days
    ]
    if not month.qses:
        inputs.findings.missing_prices.append(
            "No Load is stored for the month, so its BLT cost cannot be allocated."
        )
        return
    exported = sum(month.export_shares, Fraction(0))
    shares = [
        dc + peak * (1 - exported)
        for dc, peak in zip(month.export_shares, month.peak_shares, strict=True)
    ]
    cents = np.zeros((len(shares), inputs.intervals), np.int64)
    cents[:, -1] = allocate(-total, shares)

    def each_line(values: list[Fraction]) -> Given:
        denominator = lcm(*(value.denominator for value in values))
        column = np.array([[int(value * denominator)] for value in values], object)
        return Given(Exact(column.repeat(inputs.intervals, axis=1), denominator), "share")

    def load_at_peak(line: int, _: int) -> list[Evidence]:
        assert month.peak
        day, index = month.peak
        return [
            Evidence(
                f"RTAML at the month's peak, interval {index + 1} of {day}",
                from_scaled(each.units[index], 6),
                "MWh",
                [each.id],
                index,
            )
            for each in inputs.snapshot.read(["RTAML"], day)
            if each.qse_id == month.qses[line] and each.units[index] != GAP
        ]

    given = {"MLRS": each_line(month.peak_shares), "MBLTAMTTOT": Given(Exact.of(total) / 100, "$")}
    if nprr1030:
        given |= {
            "DCMLRS": each_line(month.export_shares),
            "DCMLRSTOT": each_line([exported] * len(shares)),
        }
    yield Worksheet(
        LAMBLTAMT.code,
        LAMBLTAMT.section,
        [LineKey(qse_id, "ERCOT") for qse_id in month.qses],
        given,
        partial(LAMBLTAMT.formula, nprr1030=nprr1030),
        revisions=[NPRR1030],
        exemptions={
            "A month's amount is in its last interval.": (
                np.arange(inputs.intervals) < inputs.intervals - 1
            )[None, :]
        },
        allocated=cents,
        evidence=load_at_peak,
    )
