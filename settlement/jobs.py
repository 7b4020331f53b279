"""What workers run for settlement."""

from core.jobs.models import Job
from core.jobs.services import Progress
from settlement.models import RunDay
from settlement.services import pricing, publishing, studies


def run_day(job: Job, progress: Progress) -> str:
    """Settles or studies one Operating Day of a run."""
    day = RunDay.objects.select_related("run").get(job=job)
    if day.run.is_study:
        return studies.study(day)
    return publishing.settle(day)


def price_proposal(job: Job, progress: Progress) -> str:
    """Computes what a proposal would do to statements."""
    return pricing.price(job.arguments["id"], job=job)
