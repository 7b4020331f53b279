"""The tables on the pages of operations."""

import django_tables2 as tables
from django.urls import reverse

from core.web import columns


class InstructionTable(columns.Table):
    """The columns of the list of Dispatch Instructions."""

    code = columns.Code("Reference", linkify=True, order_by="id")
    status = columns.Status()
    summary = tables.Column("Instruction", orderable=False)
    recipient = columns.Code("Recipient", accessor="recipient__code")
    notified_at = columns.When()
    complete_by = columns.When()
    acknowledged_by = tables.Column()


class EventTable(columns.Table):
    """The columns of the list of grid events."""

    kind = columns.Link("grid-event")
    began_at = columns.When()
    ended_at = columns.When()
    qse = columns.Code("QSE", accessor="qse__code")
    resource = columns.Code(order_by="resource__code")
    mw = columns.Figure()
    description = tables.Column(orderable=False)
    is_void = columns.Typed("In error")


class ExemptionTable(columns.Table):
    """The columns of the list of wind exemptions."""

    resource = columns.Link("wind-exemption", order_by="resource__code")
    status = columns.Status()
    received_on = columns.When()
    decided_on = columns.When()
    due_on = columns.When("Decision or retrofit due", orderable=False)


class FrequencyEventTable(columns.Table):
    """The columns of the list of frequency events."""

    began_at = columns.When(linkify=lambda record: reverse("frequency-event", args=[record.id]))
    status = columns.Status()
    hz_before = columns.Figure()
    hz_after = columns.Figure()
    mw_change = columns.Figure()
    description = tables.Column(orderable=False)
