"""Webhooks, their deliveries and their hosts, as pages."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from core import market_time
from core.tables.data import DataTable, Link
from core.web.data_tables import presented
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange.filters import HostFilters, WebhookFilters
from exchange.forms import HOST_SECTIONS, WEBHOOK_SECTIONS
from exchange.models import MESSAGE_FORMATS, Delivery, Webhook, WebhookHost
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from exchange.selectors import deliveries, hosts
from exchange.services import webhooks
from exchange.steps import REMOVE, RETRY, ROTATE, SEND_TEST
from exchange.tables import HostTable, WebhookTable

MAX_DELIVERIES_SHOWN = 200
LOG_COLUMNS = [
    *("Record", "Type", "Status", "Attempts", "Last attempt", "Result", "Next attempt"),
    "Message ID",
]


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
    current_label = "Not removed"

    def current(self, rows: Any) -> Any:
        return rows.filter(is_removed=False)


class WebhookPage(DetailPage):
    """One webhook, with its secret and its latest deliveries."""

    model = Webhook
    permission = KEEP_WEBHOOKS
    sections = WEBHOOK_SECTIONS
    steps = (RETRY, SEND_TEST, ROTATE, REMOVE)
    summary_fields = "owner created_at"
    template_name = "exchange/webhook.html"

    def context(self) -> dict[str, Any]:
        webhook = self.record
        failed = deliveries.failed(webhook)
        return {
            "is_approved": hosts.is_approved(webhook.url),
            "has_two_secrets": len(webhook.keys_at(market_time.now())) > 1,
            "waiting": webhook.deliveries.filter(status="queued").count(),
            "failures": _log("Failed deliveries", failed),
            "table": _log("Latest deliveries", webhook.deliveries.all()),
        }


def _log(title: str, logged: QuerySet[Delivery]) -> dict[str, Any]:
    rows = []
    for delivery in logged[:MAX_DELIVERIES_SHOWN]:
        subject = deliveries.subject_of(delivery)
        rows.append(
            [
                Link(subject.record, subject.path) if subject.path else subject.record,
                subject.type,
                delivery.get_status_display(),
                len(delivery.attempts),
                deliveries.last_tried_at(delivery),
                delivery.attempts[-1]["result"] if delivery.attempts else "",
                delivery.due_at,
                delivery.event,
            ]
        )
    return presented(DataTable(title, LOG_COLUMNS, rows))


class EditWebhook(EditPage):
    """The form that adds or changes a webhook."""

    model = Webhook
    permission = KEEP_WEBHOOKS
    sections = WEBHOOK_SECTIONS
    save = webhooks.save
    title = "Add a webhook"
    back = "webhooks"
    fixed = ("message_format",)

    def build_form(self, **bound: Any) -> forms.BaseForm:
        form = super().build_form(**bound)
        # The field may be left out, which means JSON, but "None" is no format to offer.
        form.fields["message_format"].choices = MESSAGE_FORMATS  # type: ignore[attr-defined]
        return form


class WebhookStep(StepPage):
    """The page that confirms a step on a webhook."""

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

    def initial(self) -> dict[str, Any]:
        return super().initial() or {"origin": self.request.GET.get("origin", "")}
