import django_tables2 as tables

from core.web import columns


class Count(columns.Figure):
    def render(self, value: list[str]) -> str:
        return str(len(value))

    def value(self, value: list[str]) -> int:
        return len(value)


class StatementTable(columns.Table):
    operating_day = columns.When(linkify=True)
    qse = columns.Code("QSE", accessor="qse__code")
    name = tables.Column("Name", accessor="qse__name")
    kind = tables.Column()
    version = columns.Figure()
    published_at = columns.When()
    gaps = Count(orderable=False)
    total = columns.Money("Net amount")


class RunTable(columns.Table):
    id = tables.Column("Run", linkify=True)
    kind = tables.Column()
    first_day = columns.When()
    last_day = columns.When()
    status = columns.Status(orderable=False)
    allow_gaps = columns.Typed("Gaps allowed")
    started_at = columns.When()
    started_by = tables.Column("By", accessor="started_by__name")


class LineTable(columns.Table):
    operating_day = columns.When(accessor="statement__operating_day")
    charge = columns.Term()
    subject = columns.Code(linkify=True)
    qse = columns.Code("QSE", accessor="statement__qse__code")
    version = columns.Figure(accessor="statement__version")
    total = columns.Money("Amount", order_by="total_cents")


class CorrectionTable(columns.Table):
    operating_day = columns.When(linkify=True)
    market = tables.Column()
    status = columns.Status()
    changed = columns.Figure()
    tests_met = Count("Significance tests met", orderable=False)
    received_at = columns.When()
    upload = tables.Column("File", accessor="upload__name")
