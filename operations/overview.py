"""The panels of operations on the home page and in search results."""

from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from accounts.models import User
from core import text
from core.web.lists import matching
from core.web.overview import Panel, panel
from operations.models import FrequencyEvent, GridEvent, Instruction, WindExemption
from operations.models.instructions import OPEN
from operations.models.instructions import InstructionStatus as Status
from operations.permissions import OPERATE, READ_REAL_TIME
from operations.services import events


def panels(user: User, now: datetime) -> Iterator[Panel]:
    is_operator = OPERATE.allows(user)
    instructions = Instruction.objects.select_related("resource", "element")
    if is_operator:
        open_ones = instructions.filter(status__in=OPEN)
    else:
        open_ones = instructions.filter(
            status=Status.UNACKNOWLEDGED, recipient=user.organisation_id
        )
    empty = "No Dispatch Instruction is waiting." if is_operator else ""
    yield panel(
        "Dispatch Instructions",
        open_ones,
        lambda each: each.summary,
        url=reverse("instructions"),
        empty=empty,
        needs_action=True,
    )
    if is_operator:
        yield panel(
            "Grid events to end",
            GridEvent.objects.unended()
            .filter(began_at__lte=now - events.REMIND_AFTER)
            .select_related("resource"),
            lambda each: f"Open since {text.when(each.began_at)}",
            url=reverse("grid-events"),
            needs_action=True,
        )
        candidates = FrequencyEvent.objects.filter(status="candidate")
        yield panel(
            "Frequency events to confirm",
            candidates,
            lambda each: f"Post it by {each.post_by}",
            url=reverse("frequency-events"),
            needs_action=True,
        )
        asked = WindExemption.objects.filter(status="requested").select_related("resource")
        yield panel(
            "Wind exemptions to decide",
            asked,
            lambda each: f"Due by {each.due_on}",
            url=reverse("wind-exemptions"),
            needs_action=True,
        )
    if READ_REAL_TIME.allows(user):
        current = GridEvent.objects.visible_to(user).counted_during(now, now)
        yield panel(
            "On the grid now",
            current.select_related("resource"),
            lambda each: f"Since {text.when(each.began_at)}",
            url=reverse("grid-events"),
            empty="Conditions are normal." if is_operator else "",
        )


def search(user: User, words: str, now: datetime) -> Iterator[Panel]:
    rows = Instruction.objects.visible_to(user).select_related("resource", "element")
    prefix, _, number = words.upper().partition("-")
    is_reference = (
        prefix in ("DI", "VDI") and number.isascii() and number.isdecimal() and len(number) < 12
    )
    found = (
        rows.filter(pk=number)
        if is_reference
        else matching(rows, ["resource__code", "element__code"], words)
    )
    yield panel(
        "Dispatch Instructions",
        found,
        lambda each: each.summary,
        url=reverse("instructions", query={"q": words}),
    )
