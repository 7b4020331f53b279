"""The tables on the pages of settlement."""

from typing import Any

import django_tables2 as tables

from core import text
from core.jobs.models import UNFINISHED
from core.web import columns
from metering.models import Proposal
from settlement.selectors import effects


class Count(columns.Figure):
    """A column that shows how many items a list has."""

    def render(self, value: list[str]) -> str:
        return str(len(value))

    def value(self, value: list[str]) -> int:
        return len(value)


class StatementTable(columns.Table):
    """The list of statements."""

    operating_day = columns.When(linkify=True)
    qse = columns.Code("QSE", accessor="qse__code")
    name = tables.Column("Name", accessor="qse__name")
    kind = tables.Column()
    version = columns.Figure()
    published_at = columns.When()
    gaps = Count(orderable=False)
    total = columns.Money("Net amount")


class RunTable(columns.Table):
    """The list of runs."""

    id = tables.Column("Run", linkify=True)
    kind = tables.Column()
    first_day = columns.When()
    last_day = columns.When()
    status = columns.Status(orderable=False)
    allow_gaps = columns.Typed("Gaps allowed")
    started_at = columns.When()
    started_by = tables.Column("By", accessor="started_by__name")


class LineTable(columns.Table):
    """The list of statements' lines."""

    operating_day = columns.When(accessor="statement__operating_day")
    charge = columns.Term()
    subject = columns.Code(linkify=True)
    qse = columns.Code("QSE", accessor="statement__qse__code")
    version = columns.Figure(accessor="statement__version")
    total = columns.Money("Amount", order_by="total_cents")


class CorrectionTable(columns.Table):
    """The list of price corrections."""

    operating_day = columns.When(linkify=True)
    market = tables.Column()
    status = columns.Status()
    changed = columns.Figure()
    tests_met = Count("Significance tests met", orderable=False)
    received_at = columns.When()
    upload = tables.Column("File", accessor="upload__name")


class ProposalTable(columns.Table):
    """The list of proposals."""

    id = columns.Code("Proposal", linkify=True)
    operating_day = columns.When()
    sender = columns.Code("Sender", accessor="sender__code")
    summary = tables.Column("Data")
    amount = columns.Money("Effect", accessor="effect__amount", empty_values=())
    notes = tables.Column("Notes", accessor="effect__remarks", orderable=False)
    status = columns.Status()
    received_at = columns.When("Received")

    def render_notes(self, record: Proposal) -> str:
        """How many gaps, warnings and notes it would add to statements."""
        return str(len(effects.remarks(record, self.request.user)) or "")

    def value_notes(self, record: Proposal) -> str:
        return " ".join(effects.remarks(record, self.request.user))

    def render_amount(self, value: Any, record: Proposal) -> str:
        if value is not None:
            return text.money(value)
        is_pending = record.is_open and record.effect.job.status in UNFINISHED
        return "Being priced" if is_pending else "Not priced"

    def value_amount(self, value: Any) -> Any:
        return value
