"""Posts the reports on Primary Frequency Response (8.5.2)."""

from datetime import datetime
from typing import Any

from accounts.models import Organisation, User
from accounts.services.notices import notify
from core import market_time, text
from core.access import Role
from core.jobs import services as jobs
from core.jobs.models import Job
from operations.models import FrequencyEvent, UnitResponse
from operations.selectors import unit_responses
from operations.services import frequency
from operations.views.frequency import response_table
from reports.models import Audience
from reports.selectors.frequency import ROLLING, rolling_table, scored_events, system_table, year_of
from reports.services.postings import earlier_recipients, post


def score_event(job: Job, progress: jobs.Progress) -> str:
    units_measured = post_event(
        job.arguments["id"], actor=job.actor, now=market_time.now(), takes_revisions=True
    )
    return f"Posted, with {text.count(units_measured, 'unit')}."


def post_event(
    event_id: int | str, *, actor: User, now: datetime, takes_revisions: bool = False
) -> int:
    """Score the event, post it, and count the units measured.

    Only an operator's confirmation lets a participant's changed telemetry replace its scores.
    """
    event = FrequencyEvent.objects.select_for_update().get(pk=event_id)
    stands = event.status == "confirmed"
    responses = frequency.score(event, takes_revisions=takes_revisions) if stands else []
    _announce_held(event, responses, now)
    if not stands:
        event.responses.all().delete()
    shared: dict[str, Any] = {
        "actor": actor,
        "now": now,
        "paragraphs": [] if stands else ["ERCOT has withdrawn this event."],
    }
    title = f"FME of {text.when(event.began_at)}"
    post(
        "fme",
        event.pk,
        title=title,
        section="8.5.2(1)(a)",
        to=Audience.PUBLIC,
        tables=[scored_events("The event", [event])],
        **shared,
    )
    table = response_table(event.responses.select_related("resource"))
    post(
        "fme-units",
        event.pk,
        title=f"Unit performance in the {title}",
        section="8.5.2(1)(b)",
        to=Audience.SECURE,
        tables=[table],
        **shared,
    )
    return len(responses)


def _announce_held(event: FrequencyEvent, responses: list[UnitResponse], now: datetime) -> None:
    for row in responses:
        if row.note == unit_responses.HELD:
            notify(
                Role.OPERATOR,
                f"Telemetry of {row.resource} changed after it was scored",
                f"Its scores in the FME of {text.when(event.began_at)} stand. "
                "To score it from the new telemetry, confirm the event again.",
                link=event.get_absolute_url(),
                now=now,
                key=f"fme {event.pk} {event.version} held {row.resource_id}",
            )


def post_month(period: str, *, actor: User, now: datetime) -> None:
    month = market_time.parse_month(period)
    system = system_table(month)
    responses = year_of(month, UnitResponse.objects)
    if system.tables[0].rows or earlier_recipients("system-response", period):
        title = f"System frequency response, {period}"
        post(
            "system-response",
            period,
            title=title,
            section="8.5.2(1)(c)",
            to=Audience.PUBLIC,
            paragraphs=system.paragraphs,
            tables=system.tables,
            actor=actor,
            now=now,
        )
    qses = set(responses.values_list("qse", flat=True)) | earlier_recipients(ROLLING.name, period)
    for qse in Organisation.objects.filter(pk__in=qses):
        post(
            ROLLING.name,
            period,
            title=f"{ROLLING.title}, {period}",
            section="8.5.2(1)(e)",
            to=qse,
            tables=[rolling_table(responses.filter(qse=qse))],
            actor=actor,
            now=now,
        )
