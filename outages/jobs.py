"""What workers run for the Outage Scheduler."""

from datetime import datetime

from accounts.models import User
from accounts.services.notices import notify
from core import market_time
from core.jobs import services as jobs
from core.jobs.models import Job
from outages.selectors.plan_duty import duties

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
