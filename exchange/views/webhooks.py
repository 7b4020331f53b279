"""Webhooks, their deliveries and their hosts, as pages."""

from typing import Any

from core import market_time
from core.tables.data import DataTable
from core.web.data_tables import presented
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange.filters import HostFilters, WebhookFilters
from exchange.forms import HOST_SECTIONS, WEBHOOK_SECTIONS
from exchange.models import Webhook, WebhookHost
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from exchange.selectors import hosts
from exchange.services import webhooks
from exchange.steps import ROTATE
from exchange.tables import HostTable, WebhookTable

MAX_DELIVERIES_SHOWN = 200


class WebhookList(ListPage):
    """The list of webhooks."""

    model = Webhook
    table_class = WebhookTable
    filterset_class = WebhookFilters
    permission = KEEP_WEBHOOKS
    related = ("owner",)
    title = "Webhooks"
    lead = (
        "Tieline posts a signed message to your system when an Outage, "
        "a registration or a statement changes."
    )
    empty = "No webhooks yet. Have a registrar approve your host, and then add one."
    buttons = [
        Button("Approved hosts", "webhook-hosts", APPROVE_HOSTS, "outline-secondary", "server"),
        Button("Add a webhook", "webhook-new", KEEP_WEBHOOKS),
    ]


class WebhookPage(DetailPage):
    """One webhook, with its secret and its latest deliveries."""

    model = Webhook
    permission = KEEP_WEBHOOKS
    sections = WEBHOOK_SECTIONS
    steps = (ROTATE,)
    summary_fields = "owner created_at"
    template_name = "exchange/webhook.html"

    def context(self) -> dict[str, Any]:
        rows = [
            [
                each.event,
                each.get_status_display(),
                len(each.attempts),
                each.attempts[-1]["result"] if each.attempts else "",
                each.due_at,
            ]
            for each in self.record.deliveries.all()[:MAX_DELIVERIES_SHOWN]
        ]
        return {
            "is_approved": hosts.is_approved(self.record.url),
            "has_two_secrets": len(self.record.keys_at(market_time.now())) > 1,
            "table": presented(
                DataTable(
                    "Latest deliveries",
                    ["Event", "Status", "Attempts", "Last result", "Next attempt"],
                    rows,
                )
            ),
        }


class EditWebhook(EditPage):
    """The form that adds or changes a webhook."""

    model = Webhook
    permission = KEEP_WEBHOOKS
    sections = WEBHOOK_SECTIONS
    save = webhooks.save
    title = "Add a webhook"
    back = "webhooks"


class WebhookStep(StepPage):
    """The page that rotates a webhook's secret."""

    model = Webhook


class HostList(ListPage):
    """The list of webhook hosts."""

    model = WebhookHost
    table_class = HostTable
    filterset_class = HostFilters
    permission = APPROVE_HOSTS
    title = "Webhook hosts"
    empty = "None is approved, so no webhook can be added."
    buttons = [Button("Approve a host", "webhook-host-new", APPROVE_HOSTS)]


class HostPage(DetailPage):
    """One webhook host."""

    model = WebhookHost
    permission = APPROVE_HOSTS
    sections = HOST_SECTIONS

    def context(self) -> dict[str, Any]:
        if self.record.is_approved:
            return {"lead": "Approved, so webhooks may call it."}
        return {"lead": "Not approved, so no webhook calls it."}


class EditHost(EditPage):
    """The form that approves a host, or takes its approval away."""

    model = WebhookHost
    permission = APPROVE_HOSTS
    sections = HOST_SECTIONS
    save = webhooks.save_host
    title = "Approve a webhook host"
    back = "webhook-hosts"
