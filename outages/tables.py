import django_tables2 as tables
from django.utils.html import format_html

from core.web import columns
from outages.models import Outage


class OutageTable(columns.Table):
    id = tables.Column("Outage", linkify=True)
    equipment = columns.Code()
    type = tables.Column()
    status = columns.Status()
    starts_at = columns.When()
    ends_at = columns.When()
    available_mw = columns.Figure()
    nature_of_work = tables.Column("Nature of work", accessor="nature_of_work__name")
    decision_section = tables.Column("Section")


class QueueTable(columns.Table):
    choose = tables.Column("Choose", accessor="version", orderable=False, exclude_from_export=True)
    id = tables.Column("Outage", linkify=True)
    answer_due_at = columns.Deadline()
    equipment = columns.Code()
    request = tables.Column("Request", accessor="type")
    starts_at = columns.When("Start", accessor="requested__starts_at", order_by="starts_at")
    ends_at = columns.When("End", accessor="requested__ends_at", order_by="ends_at")
    available_mw = columns.Figure(
        "MW left", accessor="requested__available_mw", order_by="available_mw"
    )

    def render_choose(self, record: Outage) -> str:
        box = (
            '<input class="form-check-input" type="checkbox" form="bulk" name="chosen" '
            'value="{}:{}" aria-label="Choose {}">'
        )
        return format_html(box, record.pk, record.version, record)

    def render_request(self, record: Outage) -> str:
        kind = f"{record.get_type_display()}{', changed' * bool(record.requested_change)}"
        return f"{kind}{', asked about' * bool(record.question)}"


class NatureTable(columns.Table):
    code = columns.Code()
    name = tables.Column()
    for_resources = columns.Typed()
    for_elements = columns.Typed()
