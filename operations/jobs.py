"""What workers run for operations."""

from datetime import date

from core import text
from core.jobs import services as jobs
from core.jobs.models import Job
from operations.services import scores


def run(job: Job, progress: jobs.Progress) -> str:
    """The `score_day` job."""
    subjects = scores.store_day(date.fromisoformat(job.arguments["day"]))
    return f"Scored {text.count(len(subjects), 'Resource or group', 'Resources and groups')}."
