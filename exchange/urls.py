from django.urls import path

from core.web.records import record_routes
from exchange import feed_views as feeds
from exchange import webhook_views as hooks
from exchange.ews.endpoint import OutageSetEndpoint, signing_certificate

urlpatterns = [
    *record_routes("webhooks/", "webhook", hooks.WebhookList, hooks.WebhookPage, hooks.EditWebhook),
    *hooks.WebhookStep.routes("webhooks/<int:pk>/", "webhook", hooks.WebhookPage.steps),
    *record_routes(
        "webhooks/hosts/", "webhook-host", hooks.HostList, hooks.HostPage, hooks.EditHost
    ),
    *record_routes("feeds/", "feed", feeds.FeedList, feeds.FeedPage, feeds.EditFeed),
    *feeds.FeedStep.routes("feeds/<int:pk>/", "feed", feeds.FeedPage.steps),
    path("calendar/<secret>.ics", feeds.calendar, name="calendar"),
    path("signing-certificate.pem", signing_certificate, name="signing-certificate"),
]
endpoints = {
    "webhooks": hooks.WebhookEndpoint,
    "webhook-hosts": hooks.HostEndpoint,
    "feeds": feeds.FeedEndpoint,
    "ews": OutageSetEndpoint,
}
