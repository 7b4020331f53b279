"""What a worker does with a message that names a job."""

from core import market_time
from core.jobs import lanes, services
from core.jobs.models import Job, JobStatus
from core.observing import request_id


def take(job_id: int) -> None:
    job = Job.objects.unfinished().filter(pk=job_id).only("kind").first()
    if job is None:
        return
    if lane := lanes.lane_of(job.kind):
        _work_through(lane, job_id)
    else:
        _run(job_id)


def _work_through(lane: lanes.Lane, first_id: int) -> None:
    """Do the job, and those that arrive meanwhile. If the lane is full, its holders will."""
    tried: list[int] = []
    job_id: int | None = first_id
    while job_id is not None:
        with lanes.place_in(lane, worker=services.worker_name()) as has_place:
            if not has_place:
                return
            _run(job_id)
        tried.append(job_id)
        # Asked after the place is given up, so that a job turned away just now is not missed.
        due = Job.objects.filter(
            kind__in=lane.kinds, status=JobStatus.QUEUED, published_at__lte=market_time.now()
        )
        job_id = due.exclude(pk__in=tried).order_by("id").values_list("id", flat=True).first()


def _run(job_id: int) -> None:
    token = request_id.set(f"job-{job_id}")
    try:
        services.run(job_id)
    finally:
        request_id.reset(token)
