"""What a worker does with a message that names a job."""

from core import market_time
from core.jobs import lanes, services
from core.jobs.models import Job, JobStatus
from core.observing import request_id


def take(job_id: int) -> None:
    job = Job.objects.unfinished().filter(pk=job_id).first()
    if job is None:
        return
    if lane := lanes.lane_of(job.kind):
        _work_through(lane, job)
    else:
        _run(job_id)


def _work_through(lane: lanes.Lane, first: Job) -> None:
    """Do the job, and those that arrive meanwhile. If the lane is full, its holders will.

    Organizations take turns, so that one with many jobs keeps nobody waiting for them all.
    """
    tried: list[int] = []
    last_turns: dict[int, int] = {}
    job: Job | None = first
    while job is not None:
        with lanes.place_in(lane, worker=services.worker_name()) as has_place:
            if not has_place:
                return
            _run(job.pk)
        tried.append(job.pk)
        last_turns[job.actor.organisation_id] = len(tried)
        # Asked after the place is given up, so that a job turned away just now is not missed.
        due = Job.objects.filter(
            kind__in=lane.kinds, status=JobStatus.QUEUED, published_at__lte=market_time.now()
        )
        firsts = due.exclude(pk__in=tried).select_related("actor")
        firsts = firsts.order_by("actor__organisation_id", "id").distinct("actor__organisation_id")
        job = min(
            firsts,
            key=lambda each: (last_turns.get(each.actor.organisation_id, 0), each.pk),
            default=None,
        )


def _run(job_id: int) -> None:
    token = request_id.set(f"job-{job_id}")
    try:
        services.run(job_id)
    finally:
        request_id.reset(token)
