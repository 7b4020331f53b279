"""The routes of the exchange."""

from django.urls import path

from core.web.records import record_routes
from exchange.api.ews import OutageSetEndpoint, signing_certificate
from exchange.api.feeds import FeedEndpoint
from exchange.api.webhooks import HostEndpoint, WebhookEndpoint
from exchange.views import feeds, webhooks

urlpatterns = [
    *record_routes(
        "webhooks/", "webhook", webhooks.WebhookList, webhooks.WebhookPage, webhooks.EditWebhook
    ),
    *webhooks.WebhookStep.routes("webhooks/<int:pk>/", "webhook", webhooks.WebhookPage.steps),
    *record_routes(
        "webhooks/hosts/", "webhook-host", webhooks.HostList, webhooks.HostPage, webhooks.EditHost
    ),
    *record_routes("feeds/", "feed", feeds.FeedList, feeds.FeedPage, feeds.EditFeed),
    *feeds.FeedStep.routes("feeds/<int:pk>/", "feed", feeds.FeedPage.steps),
    path("calendar/<secret>.ics", feeds.calendar, name="calendar"),
    path("signing-certificate.pem", signing_certificate, name="signing-certificate"),
]
endpoints = {
    "webhooks": WebhookEndpoint,
    "webhook-hosts": HostEndpoint,
    "feeds": FeedEndpoint,
    "ews": OutageSetEndpoint,
}
