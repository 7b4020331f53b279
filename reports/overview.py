"""The panels of reports on the home page and in search results."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q
from django.urls import reverse

from accounts.models import User
from core import text
from core.web.lists import matching
from core.web.overview import Panel, panel
from registry.permissions import REVIEW
from reports.models import MarketNotice, Posting


def _describe(posting: Posting) -> str:
    return f"{posting.get_audience_display()}, posted {text.when(posting.posted_at)}"


def panels(user: User, now: datetime) -> Iterator[Panel]:
    if REVIEW.allows(user):
        yield panel(
            "Market Notices",
            MarketNotice.objects.filter(
                Q(status="draft") | Q(status="issued", tac_briefed_on=None)
            ),
            lambda notice: (
                "TAC's subcommittee has not been briefed yet."
                if notice.issued_on
                else "It has not been issued yet."
            ),
            url=reverse("dg-threshold"),
            needs_action=True,
        )
    own = Posting.objects.filter(organisation=user.organisation_id).newest().defer("content")
    yield panel(
        "Posted for you", own, _describe, url=reverse("postings", query={"audience": "certified"})
    )


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    rows = matching(Posting.objects.visible_to(user).newest().defer("content"), ["title"], words)
    yield panel("Postings", rows, _describe, url=reverse("postings", query={"q": words}))
