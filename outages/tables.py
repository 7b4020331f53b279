"""The tables of the Outage pages."""

from collections.abc import Collection
from decimal import Decimal
from functools import cached_property

import django_tables2 as tables
from django.utils.html import format_html, strip_tags

from core import text
from core.web import columns
from outages.models import Outage
from registry.versions import Timeline


def describe_change(outage: Outage) -> str:
    """What a waiting change asks for, beyond the start, the end and the MW."""
    asked = outage.requested_details()
    edges = {"earliest_start": "start as early as", "latest_end": "run as late as"}
    said = [
        f"{words} {text.when(asked[name])}"
        for name, words in edges.items()
        if asked.get(name)
        and asked[name] not in (asked.get("planned_start"), asked.get("planned_end"))
    ]
    return f"It asks to {' and to '.join(said)}." if said else ""


class OutageTable(columns.Table):
    id = tables.Column("Outage", linkify=True)
    equipment = columns.Code(linkify=lambda record: record.get_absolute_url())
    type = tables.Column()
    status = columns.Status()
    starts_at = columns.When()
    ends_at = columns.When()
    available_mw = columns.Figure(
        "Available, MW", accessor="available_now", order_by="available_mw"
    )
    nature_of_work = tables.Column("Nature of work", accessor="nature_of_work__name")
    decision_section = tables.Column("Section")


class QueueTable(columns.Table):
    # As "id:version". A refused decision keeps them, except on a request that has changed since.
    ticked: Collection[str] = ()
    choose = tables.Column("Select", accessor="version", orderable=False, exclude_from_export=True)
    id = tables.Column("Outage", linkify=True)
    answer_due_at = columns.Deadline()
    equipment = columns.Code()
    request = tables.Column("Request", accessor="type")
    starts_at = columns.When("Start", accessor="requested__starts_at", order_by="starts_at")
    ends_at = columns.When("End", accessor="requested__ends_at", order_by="ends_at")
    available_mw = columns.Figure(
        "MW left", accessor="requested__available_mw", order_by="available_mw"
    )
    mw_out = columns.Figure("MW out", accessor="pk", orderable=False)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.data.data.values_list("equipment", flat=True))

    def value_mw_out(self, record: Outage) -> Decimal | None:
        asked = record.requested
        version = self.timeline.on(record.equipment, asked.first_day)
        if not (record.resource_id and version):
            return None
        return asked.mw_out(asked.available_mw, hsl_mw=version.seasonal_hsl(asked.first_day))

    def render_mw_out(self, record: Outage) -> str:
        return text.show(self.value_mw_out(record))

    def render_choose(self, record: Outage) -> str:
        box = (
            '<input class="form-check-input" type="checkbox" form="bulk" name="chosen" '
            'value="{}" aria-label="Select {}"{}>'
        )
        value = f"{record.pk}:{record.version}"
        return format_html(box, value, record, " checked" if value in self.ticked else "")

    def render_request(self, record: Outage) -> str:
        words = [record.get_type_display()]
        if record.requested_change:
            words.append("changed")
        if record.question:
            words.append("question open")
        said = ", ".join(words)
        if change := describe_change(record):
            said += f". {change}"
        if not record.current_warnings:
            return said
        messages = " ".join(each["message"] for each in record.current_warnings)
        count = text.count(len(record.current_warnings), "warning")
        badge = '{} <span class="status waiting" title="{}">{}</span>'
        return format_html(badge, said, messages, count)

    def value_request(self, record: Outage) -> str:
        return strip_tags(self.render_request(record))


class NatureTable(columns.Table):
    code = columns.Code()
    name = tables.Column()
    for_resources = columns.Typed()
    for_elements = columns.Typed()
