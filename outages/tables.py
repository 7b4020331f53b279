from typing import Any

import django_tables2 as tables

from core.web import columns


class OutageTable(columns.Table):
    id = tables.Column("Outage", linkify=True)
    resource = columns.Code(order_by="resource__code")
    type = tables.Column()
    status = columns.Status()
    starts_at = columns.When()
    ends_at = columns.When()
    available_mw = columns.Figure()
    nature_of_work = tables.Column("Nature of work", accessor="nature_of_work__name")
    decision_section = tables.Column("Section")


class QueueTable(OutageTable):
    answer_due_at = columns.Deadline()
    status = tables.Column("Request")
    requester = columns.Code(accessor="requester__code", verbose_name="From")

    class Meta:
        exclude = ("decision_section", "nature_of_work")
        sequence = ("id", "answer_due_at", "...")

    def render_status(self, record: Any) -> str:
        return "Change" if record.requested_change else "New"
