"""The job that loads a file. Each is stored whole or not at all."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from itertools import groupby
from typing import IO, TYPE_CHECKING

from django.conf import settings
from django.db import OperationalError, transaction
from django.utils.module_loading import import_string

from core import giving_way, locks, market_time, text
from core.errors import Refusal
from core.files import blobs, services, urgency
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import Job, JobStatus
from core.tables import data
from core.tables.layout import FileContext, Outcome
from core.tables.problems import FileProblem, FileRefused

if TYPE_CHECKING:
    from core.tables.reader import FileTable

MAX_NOTES = 12
# After this many, a load keeps its locks, so that no sender can keep it out for good.
MAX_TIMES_GIVING_WAY = 10
GAVE_WAY = "It made way for more urgent work on the same records, and will start again shortly."
WAITS_FOR_LOCK = "Other work is changing the same records. This file will start again shortly."
WAITS_FOR_FILE = "It is waiting for an earlier file, which may supply what this one lacks."


def run_upload(job: Job, progress: jobs.Progress) -> str:
    """Load an upload's file, or postpone it while other work is in the way."""
    upload = Upload.objects.get(pk=job.arguments["id"])
    original = upload.original
    assert original
    is_bulk = job.kind != urgency.URGENT_JOB
    earlier = _earlier_files_loading(upload) if is_bulk else set()
    if earlier.intersection(job.arguments.get("after", ())):
        return _postponed(WAITS_FOR_FILE)
    try:
        with transaction.atomic(), tempfile.TemporaryFile() as file:
            with _taking_turns(job, is_bulk=is_bulk):
                file.writelines(blobs.read(original))
                message = _load(upload, file, progress, is_bulk=is_bulk)
            transaction.set_rollback(upload.dry_run)
    except giving_way.GaveWay:
        job.arguments["times_given_way"] = job.arguments.get("times_given_way", 0) + 1
        return _postponed(GAVE_WAY)
    except OperationalError as error:
        if not locks.is_busy(error):
            raise
        return _postponed(WAITS_FOR_LOCK)
    except Refusal as refusal:
        if earlier and not job.arguments.get("is_awaited"):
            job.arguments["after"] = sorted(earlier)
            return _postponed(WAITS_FOR_FILE)
        if not isinstance(refusal, FileRefused):
            refusal = FileRefused([FileProblem(upload.name, str(refusal))])
        upload.problems = [asdict(problem) for problem in refusal.problems]
        message = jobs.Failed(f"{text.count(refusal.total, 'problem')}. Nothing was stored.")
    upload.save()
    if upload.problems:
        services.discard_original(upload)
    return message


@contextmanager
def _taking_turns(job: Job, *, is_bulk: bool) -> Iterator[None]:
    locks.limit_waits(locks.JOB_WAIT if is_bulk else locks.REQUEST_WAIT)
    if is_bulk:
        giving_way.be_patient()
    gives_way = is_bulk and job.arguments.get("times_given_way", 0) < MAX_TIMES_GIVING_WAY
    with giving_way.to_urgent_work() if gives_way else nullcontext():
        yield


def _postponed(message: str) -> jobs.Postponed:
    return jobs.Postponed(message, until=market_time.now())


def _earlier_files_loading(upload: Upload) -> set[int]:
    """The organization's earlier uploads that a worker has in hand, such as a Resources file."""
    begun = Upload.objects.filter(
        pk__lt=upload.pk,
        actor__organisation=upload.actor.organisation_id,
        dry_run=False,
        job__status=JobStatus.RUNNING,
    )
    found = set()
    for earlier in begun.select_related("job"):
        assert earlier.job
        with locks.held(earlier.job.lock_name, wait=False) as is_abandoned:
            if not is_abandoned:
                found.add(earlier.pk)
    return found


def _load(upload: Upload, file: IO[bytes], progress: jobs.Progress, *, is_bulk: bool) -> str:
    from core.tables.reader import open_tables  # Imports Polars, which must not precede a fork.

    context = FileContext(upload, upload.actor, upload.received_at, is_bulk=is_bulk)
    outcomes: list[tuple[str, Outcome]] = []
    with open_tables(file, upload.name, progress) as tables:
        for layout, parts in groupby(tables, lambda table: table.layout):
            upload.layout = upload.layout or layout.title
            layout.permission.require(upload.actor)
            outcomes.append((layout.title, _apply(parts, context)))
        _, last_outcome = outcomes[-1]
        for hook in settings.AFTER_LOADING:
            import_string(hook)(context, last_outcome)
    if len(outcomes) > 1:
        said = [f"{title}: {outcome}" for title, outcome in outcomes]
    else:
        said = [str(last_outcome)]
    said += tables.contents.notes.sentences()
    if upload.dry_run:
        said.append("This was a dry run: nothing was stored.")
    # A dry run's records are rolled back, so links to them would lead nowhere.
    found = [table for _, outcome in outcomes for table in outcome.tables]
    found += tables.contents.notes.full_lists()
    upload.tables = [
        table.stored() if upload.dry_run else table.stored_with_links() for table in found
    ]
    return " ".join(said)


def _apply(tables: Iterable["FileTable"], context: FileContext) -> Outcome:
    """Loads the tables of one layout one after another, and sums what they did."""
    outcomes = []
    for table in tables:
        outcomes.append(table.layout.load(table, context))
        table.refuse_if_problems()
    total, *later = outcomes
    for outcome in later:
        total.include(outcome)
    if later:
        if len(total.notes) > MAX_NOTES:
            # A year of daily reports says something of each day.
            rows = [[note] for note in total.notes]
            total.tables.append(data.DataTable("Notes on each part", ["Note"], rows))
            total.notes = [*outcomes[-1].notes, "The upload's page has the earlier parts' notes."]
        total.notes.insert(0, f"It has {len(outcomes):,} parts, applied one after another.")
    total.notes += table.notes.sentences()
    # The loader may have listed the same names itself.
    listed = [_first_column(each) for each in total.tables]
    total.tables += [each for each in table.notes.full_lists() if _first_column(each) not in listed]
    return total


def _first_column(table: data.DataTable) -> set[object]:
    return {first for first, *_ in table.rows}
