"""The Day-Ahead lists, and the tables that show a working."""

from collections.abc import Sequence

import django_tables2 as tables

from core.tables.data import DataTable
from core.web import columns
from day_ahead.rules.adjustments import rounded
from day_ahead.rules.working import Working
from day_ahead.selectors.parameters import Computed


class BidTable(columns.Table):
    id = columns.Link("day-ahead-bid", verbose_name="Bid")
    qse = columns.Code(accessor="qse__code", verbose_name="QSE")
    reference = columns.Code(verbose_name="Reference")
    kind = tables.Column()
    operating_day = columns.When()
    hour = columns.Figure(verbose_name="Hour", order_by=("hour_ending", "repeated_hour"))
    place = tables.Column(verbose_name="Where", order_by=("settlement_point", "sink", "service"))
    mw = columns.Figure()
    exposure = columns.Money()
    status = columns.Status()


class AwardTable(columns.Table):
    operating_day = columns.When()
    hour = columns.Figure(verbose_name="Hour", order_by=("hour_ending", "repeated_hour"))
    qse = columns.Code(accessor="qse__code", verbose_name="QSE")
    kind = tables.Column()
    settlement_point = columns.Code()
    sink = columns.Code()
    resource = columns.Code()
    service = tables.Column()
    mw = columns.Figure()
    price = columns.Money(verbose_name="Price")


class CounterPartyTable(columns.Table):
    code = columns.Link("counter-party")
    name = tables.Column()
    qses = columns.Typed(orderable=False)
    credit_limit = columns.Money(verbose_name="Credit limit")
    e1 = columns.Figure(verbose_name="e1")
    e2 = columns.Figure(verbose_name="e2")
    reviewed_on = columns.When()

    def value_qses(self, value: Sequence[str]) -> str:
        return ", ".join(value)


class CRRTable(columns.Table):
    code = columns.Link("crr")
    counter_party = columns.Code(accessor="counter_party__code", verbose_name="Counter-Party")
    kind = tables.Column()
    source = columns.Code()
    sink = columns.Code()
    mw = columns.Figure()
    first_day = columns.When()
    last_day = columns.When()
    days = tables.Column()
    first_hour = columns.Figure(verbose_name="First hour")
    last_hour = columns.Figure(verbose_name="Last hour")


class InvestigationTable(columns.Table):
    operating_day = columns.Link("price-investigation")
    market = tables.Column()
    status = columns.Status()
    description = tables.Column()
    changed_at = columns.When(verbose_name="Changed")

    def render_operating_day(self, value: object) -> str:
        return str(value)


def prices_table(working: Working) -> DataTable | None:
    """The 30 days behind the percentiles, with a column for each thing that was ranked."""
    by_measure = {each.measure: each.days for each in working.percentiles}
    if not by_measure:
        return None
    rows = [
        [values[0].day, *(each.value for each in values)]
        for values in zip(*by_measure.values(), strict=True)
    ]
    return DataTable("The 30 days before, in $/MWh", ["Day", *by_measure], rows)


def ratios_table(computed: Computed) -> DataTable:
    rows = [
        [
            each.day,
            each.has_awards,
            rounded(each.ratio_1, places=4),
            rounded(each.ratio_2, places=4),
        ]
        for each in computed.days
    ]
    return DataTable("Daily ratios", ["Day", "Has energy awards", "Ratio1", "Ratio2"], rows)
