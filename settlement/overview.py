from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef
from django.urls import reverse

from accounts.models import User
from core import market_time, text
from core.access import OrganisationKind
from core.web.lists import matching
from core.web.overview import SHOWN, Item, Panel, panel
from settlement.models import Run, RunDay, Statement
from settlement.permissions import SETTLE
from settlement.views import DAYS


def _describe(statement: Statement) -> str:
    kind = "Payment of" if statement.total < 0 else "Charge of"
    gaps = f", with {text.count(len(statement.gaps), 'gap')}" if statement.gaps else ""
    return f"{kind} {text.money(abs(statement.total))}{gaps}"


def panels(user: User, now: datetime) -> Iterator[Panel]:
    if SETTLE.allows(user):
        later = RunDay.objects.filter(
            operating_day=OuterRef("operating_day"), pk__gt=OuterRef("pk")
        )
        stopped = RunDay.objects.visible_to(user).filter(~Exists(later), job__status="failed")
        items = [
            Item(
                str(day.operating_day),
                " ".join(day.problems[:1]),
                reverse("run", args=[day.run_id]),
            )
            for day in stopped.order_by("-operating_day")[:SHOWN]
        ]
        empty = "Every day that was run has settled."
        yield Panel(
            "Days that did not settle", items, stopped.count(), reverse("runs"), empty, True
        )
        runs = Run.objects.visible_to(user).prefetch_related(DAYS)
        yield panel("Latest runs", runs, lambda run: text.when(run.started_at), url=reverse("runs"))
    if SETTLE.allows(user) or OrganisationKind.QSE in user.organisation.kinds:
        rows = Statement.objects.visible_to(user).newest().select_related("qse")
        empty = "No day has been settled yet."
        yield panel("Latest statements", rows, _describe, url=reverse("statements"), empty=empty)


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    rows: Any = Statement.objects.visible_to(user).newest().select_related("qse")
    try:
        day = market_time.parse_day(words)
        rows, query = rows.filter(operating_day=day), {"first_day": words, "last_day": words}
    except ValueError:
        rows, query = matching(rows, ["qse__code", "qse__name"], words), {"q": words}
    yield panel("Statements", rows, _describe, url=reverse("statements", query=query))
