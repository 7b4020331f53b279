"""Which hosts a webhook may call."""

import re

from exchange.models import WebhookHost

# Stricter than a URL parser, so that no two parsers can disagree about the host.
URL = re.compile(
    r"(https?://(?:[a-z0-9.-]+|\[[0-9a-f:]+\])(?::\d{1,5})?)([/?][!-\[\]-~]*)?", re.I | re.A
)


def origin_of(url: str) -> str | None:
    """The scheme, host and port of a URL, or None if it is not one that a webhook may have."""
    found = URL.fullmatch(url)
    return found[1].lower() if found else None


def is_approved(url: str) -> bool:
    return WebhookHost.objects.filter(origin=origin_of(url) or "", is_approved=True).exists()
