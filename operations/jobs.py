"""What workers run for operations."""

from datetime import date

import numpy as np

from core import locks, text
from core.bulk import copy_rows
from core.jobs import services as jobs
from core.jobs.models import Job
from operations.models import ScoredDay
from operations.performance.scoring import score_day
from operations.selectors.scores import fingerprint

COLUMNS = {
    "day_id": "int8",
    "name": "varchar",
    "kind": "varchar",
    "qse_id": "int8",
    "entity_id": "int8",
    "packed": "bytea",
}


def run(job: Job, progress: jobs.Progress) -> str:
    day = date.fromisoformat(job.arguments["day"])
    locks.until_commit(f"score {day}")
    # Taken first, so that data which arrives meanwhile leaves the scores marked as stale.
    current = fingerprint(day) or ""
    subjects = score_day(day)
    scored, _ = ScoredDay.objects.update_or_create(
        operating_day=day, defaults={"fingerprint": current}
    )
    scored.subjects.all().delete()
    copy_rows(
        "operations_subjectday",
        COLUMNS,
        (
            (
                scored.pk,
                each.name,
                each.kind,
                each.qse_id,
                each.entity_id,
                np.array(
                    [each.scores.percent, each.scores.excess, each.scores.flags], "<f8"
                ).tobytes(),
            )
            for each in subjects
        ),
    )
    return f"Scored {text.count(len(subjects), 'Resource or group', 'Resources and groups')}."
