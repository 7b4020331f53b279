"""The tables on the pages of the exchange."""

import django_tables2 as tables

from core.web import columns


class FeedTable(columns.Table):
    """The columns of the list of feeds."""

    name = columns.Link("feed")
    status = columns.Status()
    owner = tables.Column(order_by="owner__name")


class WebhookTable(columns.Table):
    """The columns of the list of webhooks."""

    url = columns.Link("webhook")
    outages = columns.Typed("Outages")
    registrations = columns.Typed("Registrations")
    statements = columns.Typed("Statements")
    is_paused = columns.Typed()
    owner = tables.Column(order_by="owner__name")
    status = columns.Status(orderable=False)


class HostTable(columns.Table):
    """The columns of the list of webhook hosts."""

    origin = columns.Link("webhook-host")
    is_approved = columns.Typed()
    changed_at = columns.When("Changed")
