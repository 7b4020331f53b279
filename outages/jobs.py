"""What workers run for the Outage Scheduler."""

from datetime import datetime

from accounts.models import User
from accounts.services.notices import notify
from core import market_time, text
from core.jobs import services as jobs
from core.jobs.models import Job, JobStatus
from network.models import NetworkModel
from outages.selectors.bases import digest
from outages.selectors.plan_duty import duties
from outages.selectors.stamps import read_stamps
from outages.services import screening

REMIND_DAYS_BEFORE = 5


def queue_reminders(*, now: datetime) -> None:
    key = f"plan reminders {market_time.operating_day(now)}"
    system = User.objects.system()
    jobs.enqueue("plan_reminders", title="Remind of Outage plans", key=key, actor=system, now=now)


def send_reminders(job: Job, progress: jobs.Progress) -> str:
    """Once as the day nears, and once a month while it is late."""
    now = market_time.now()
    today = market_time.operating_day(now)
    due = [
        d
        for d in duties(job.actor, now=now)
        if d.due_on <= market_time.add_days(today, REMIND_DAYS_BEFORE)
    ]
    for duty in due:
        when = f"{'was' if duty.is_late else 'is'} due on {duty.due_on}"
        if duty.is_late and not duty.last_submitted_at:
            when = "has not been submitted yet"
        notify(
            [duty.entity],
            f"Your 12-month Outage plan {when}",
            "Send the update, or confirm that nothing has changed (3.1.3.2(1)).",
            link="/outages/plan/",
            key=f"plan of {duty.entity.pk} "
            f"{f'late in {today:%Y-%m}' if duty.is_late else duty.due_on}",
            now=now,
        )
    return f"Plans that are due or late: {len(due)}."


def queue_screening(*, now: datetime) -> None:
    """One job at a time, however many Outages arrive, and none until something changes.

    A job that failed or was canceled is followed by another after a pause.
    """
    if not NetworkModel.objects.usable().exists():
        return
    if Job.objects.unfinished().filter(kind="screen_outages").exists():
        return
    stopped = Job.objects.filter(
        kind="screen_outages",
        status__in=[JobStatus.FAILED, JobStatus.CANCELLED],
        finished_at__lte=now - screening.RETRY_AFTER,
    )
    last_stopped = stopped.order_by("pk").values_list("pk", flat=True).last()
    jobs.enqueue(
        "screen_outages",
        title="Screen Outages on the network model",
        key=f"screen {digest(read_stamps(now=now).of_screening, last_stopped)}",
        actor=User.objects.system(),
        now=now,
    )


def screen_outages(job: Job, progress: jobs.Progress) -> str:
    """Study the Outages whose results are stale.

    It works in turns, so that results appear as they come and other jobs get the worker.
    """
    turn = screening.study_stale(now=market_time.now())
    job.arguments["studied"] = job.arguments.get("studied", 0) + turn.studied
    said = f"Studied {text.count(job.arguments['studied'], 'Outage')}."
    if turn.left:
        return jobs.Postponed(f"{said} Still to study: {turn.left:,}.", until=market_time.now())
    if turn.failed:
        failed = text.count(turn.failed, "study", "studies")
        return jobs.Failed(f"{said} An internal error stopped {failed}. The server's log has more.")
    return said
