"""Webhooks, feeds and ERCOT's XML."""

from tests.system.expectations.roles import APPROVED, PUBLIC, WRITERS, each, kept, steps

ROUTES = {
    **each("webhook-hosts webhook-host-new api-webhook-hosts-list", {"registrar"}),
    **kept("webhook-host", "webhook-hosts", {"registrar"}, {"registrar"}),
    **each("webhooks webhook-new api-webhooks-list", APPROVED - {"viewer"}),
    **kept("webhook", "webhooks", WRITERS, WRITERS),
    **each("api-webhooks-deliveries", WRITERS, "webhook"),
    **steps(("webhook-", "api-webhooks-"), "rotate-secret test retry remove", WRITERS, "webhook"),
    **each("feeds feed-new api-feeds-list api-ews-list", APPROVED),
    **kept("feed", "feeds", WRITERS, WRITERS),
    **steps(("feed-", "api-feeds-"), "revoke", WRITERS, "feed"),
    **each("signing-certificate", PUBLIC),
    **each("calendar", set(), "guess"),
}
