"""What workers run for reports."""

from collections.abc import Callable
from datetime import date, datetime

from accounts.models import Organisation, User
from core import market_time, text
from core.jobs import services as jobs
from core.jobs.models import Job
from core.market_time import Quarter
from core.tables.data import DataTable, Plot
from operations.models import FrequencyEvent
from operations.services import scores
from outages.selectors.capacity import LABELS
from registry.models import DGSite, Registration
from reports.models import ROLLING, Audience, Posting
from reports.selectors import adequacy, exceedances, outage_capacity, outage_statistics
from reports.selectors.definition import Report, Result
from reports.services import frequency, obligations, performance, revisions
from reports.services.dg_quarters import KIND, enqueue, publish
from reports.services.postings import post


def post_result(
    report: Report,
    period: object,
    result: Result,
    to: Audience | Organisation,
    *,
    title: str = "",
    actor: User,
    now: datetime,
) -> Posting:
    return post(
        report.name,
        period,
        title=title or f"{report.title}, {period}",
        section=report.section,
        to=to,
        paragraphs=result.paragraphs,
        tables=result.tables,
        actor=actor,
        now=now,
    )


def post_hourly(period: str, *, actor: User, now: datetime) -> None:
    start = market_time.hour_start(now)
    scores.queue_changed(now=now)
    revisions.queue_changed(now=now)
    obligations.post_obligations(
        market_time.add_days(market_time.operating_day(now), 1), actor=actor, now=now
    )
    capacity = outage_capacity.compute(start=start, hours=None, now=now)
    _, *zonal = outage_capacity.rows(capacity)
    columns = [f"{label}, MW" for label in LABELS]
    tables = [
        DataTable(
            "MW out in all zones",
            ["Hour start", *columns],
            list(zip(capacity.hours, *capacity.megawatts(), strict=True)),
            Plot(columns),
        ),
        DataTable("MW out by Forecast Zone", ["Hour start", "Forecast Zone", *columns], zonal),
    ]
    title = f"Outage capacity from {text.when(start)}"
    post(
        "outage-capacity",
        ROLLING,
        title=title,
        section="3.2.3(1)(b)",
        to=Audience.PUBLIC,
        tables=tables,
        actor=actor,
        now=now,
    )
    result = adequacy.REPORT.compute({}, user=actor, now=now)
    title = f"System adequacy from {text.when(start)}"
    post_result(
        adequacy.REPORT, ROLLING, result, Audience.PUBLIC, title=title, actor=actor, now=now
    )


def _monthly(report: Report, to: Audience | None = None) -> Callable[..., None]:
    """With no audience, only ERCOT sees it."""

    def post_month(month: str, *, actor: User, now: datetime) -> None:
        result = report.produce(market_time.parse_month(month), user=actor, now=now)
        post_result(report, month, result, to or actor.organisation, actor=actor, now=now)

    return post_month


MONTHLY = {
    "outage statistics": _monthly(outage_statistics.REPORT, Audience.SECURE),
    "exceedances": _monthly(exceedances.REPORT),
    "performance scores": performance.post_month,
    "frequency response": frequency.post_month,
}


def _score_event_again(event_id: str, *, actor: User, now: datetime) -> None:
    frequency.post_event(event_id, actor=actor, now=now)
    day = market_time.operating_day(FrequencyEvent.objects.get(pk=event_id).began_at)
    revisions.queue_changed_of(
        revisions.FREQUENCY_RESPONSE, since=market_time.month_start(day), now=now
    )


POSTERS = MONTHLY | {"hourly reports": post_hourly, revisions.FREQUENCY_EVENT: _score_event_again}


def queue_due(*, now: datetime) -> None:
    """An hour that was missed is of no use later. A month that was missed is made up."""
    if not Registration.objects.live().exists():
        return
    _enqueue("hourly reports", market_time.iso(market_time.hour_start(now)), now)
    ended = market_time.add_months(market_time.month_start(market_time.operating_day(now)), -1)
    for name in MONTHLY:
        done = Job.objects.filter(key__startswith=f"post {name} ").order_by("-key").first()
        month: date = (
            market_time.add_months(market_time.parse_month(done.arguments["period"]), 1)
            if done
            else ended
        )
        if month <= ended:
            _enqueue(name, f"{month:%Y-%m}", now)


def _enqueue(name: str, period: str, now: datetime) -> None:
    jobs.enqueue(
        "post_report",
        title=f"Post the {name} for {period}",
        key=f"post {name} {period}",
        link="/postings/",
        actor=User.objects.system(),
        now=now,
        name=name,
        period=period,
        inputs=revisions.digest(name, period, now) if name in MONTHLY else None,
    )


def run(job: Job, progress: jobs.Progress) -> str:
    name = job.arguments["name"]
    now = market_time.now()
    last_id = Posting.objects.order_by("id").values_list("id", flat=True).last() or 0
    POSTERS[name](job.arguments["period"], actor=job.actor, now=now)
    posted = Posting.objects.filter(id__gt=last_id, posted_at=now).defer("content")
    if name in revisions.INPUTS:
        for posting in posted.filter(version__gt=1):
            revisions.announce(posting, now=now)
    return "Posted." if posted.exists() else "There was nothing new to post."


def queue_quarters(*, now: datetime) -> None:
    """The quarter just ended, and any since the last report that were missed."""
    ended = Quarter.of(market_time.operating_day(now)).shifted(-1)
    last = (
        Posting.objects.filter(kind=KIND)
        .order_by("-period")
        .values_list("period", flat=True)
        .first()
    )
    quarter = Quarter.parse(last).shifted(1) if last else ended
    if quarter <= ended and DGSite.objects.exists():
        # One at a time, since each report's trend and notice build on the one before.
        enqueue(quarter, actor=User.objects.system(), now=now, key=f"{KIND} {quarter}")


def run_quarter(job: Job, progress: jobs.Progress) -> str:
    posting = publish(
        Quarter.parse(job.arguments["quarter"]), actor=job.actor, now=market_time.now()
    )
    return f"Posted as version {posting.version}."
