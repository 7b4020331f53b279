"""Loads files. Each is stored whole or not at all."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from datetime import datetime, timedelta
from itertools import groupby
from typing import IO, TYPE_CHECKING

from django.conf import settings
from django.db import OperationalError, transaction
from django.utils.module_loading import import_string

from core import giving_way, locks, market_time, text
from core.actor import Actor
from core.errors import Conflict, Forbidden, InvalidInput, Refusal
from core.files import blobs, urgency
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import Job, JobStatus
from core.permissions import UPLOAD_FILES
from core.tables import data
from core.tables.layout import FileContext, Outcome
from core.tables.problems import FileProblem, FileRefused

if TYPE_CHECKING:
    from core.tables.reader import FileTable

MAX_BYTES = 2**30
MAX_NOTES = 12
DRY_RUN_KEPT = timedelta(days=7)
# After this many, a load keeps its locks, so that no sender can keep it out for good.
MAX_TIMES_GIVING_WAY = 10
GAVE_WAY = "It made way for more urgent work on the same records, and will start again shortly."
WAITS_FOR_LOCK = "Other work is changing the same records. This file will start again shortly."
WAITS_FOR_FILE = "It is waiting for an earlier file, which may supply what this one lacks."


@transaction.atomic
def receive(
    file: IO[bytes],
    *,
    name: str,
    actor: Actor,
    now: datetime,
    resource: str = "",
    register_missing: bool = False,
    dry_run: bool = False,
    skip_unknown: bool = False,
    is_awaited: bool = False,
) -> Upload:
    """Keep the file, and queue the job that loads it. `is_awaited` if a request waits for that."""
    UPLOAD_FILES.require(actor)
    if file.seek(0, io.SEEK_END) > MAX_BYTES:
        raise InvalidInput({"file": [f"{name} is larger than 1 GB. Split it or zip it."]})
    upload = Upload.objects.create(
        name=name,
        original=blobs.store(file),
        resource=resource.strip().upper(),
        register_missing=register_missing,
        skip_unknown=skip_unknown,
        dry_run=dry_run,
        actor=actor,
        received_at=now,
    )
    _queue(upload, is_awaited=is_awaited)
    return upload


def may_load(dry_run: Upload, user: Actor) -> bool:
    """Staff may see a participant's file, but loading it as theirs would skip its review."""
    return UPLOAD_FILES.allows(user) and user.organisation_id == dry_run.actor.organisation_id


def require_may_load(dry_run: Upload, user: Actor) -> None:
    UPLOAD_FILES.require(user)
    if not may_load(dry_run, user):
        raise Forbidden("Only the organization that sent this file can load it.")


@transaction.atomic
def load_dry_run(dry_run: Upload, *, actor: Actor, now: datetime) -> Upload:
    """Queue the file that a dry run passed, with the same options. It is checked again."""
    require_may_load(dry_run, actor)
    dry_run = Upload.objects.select_for_update().get(pk=dry_run.pk)
    if not dry_run.is_passed_dry_run:
        raise Conflict("Only a dry run that has succeeded can be loaded.")
    if dry_run.loaded_as_id:
        raise Conflict(f"This dry run was already loaded, as upload {dry_run.loaded_as_id}.")
    if dry_run.original is None:
        raise Conflict("This dry run's file is no longer kept. Upload it again.")
    upload = Upload.objects.create(
        name=dry_run.name,
        original=dry_run.original,
        actor=actor,
        received_at=now,
        **dry_run.options,
    )
    _queue(upload)
    dry_run.loaded_as = upload
    dry_run.original = None
    dry_run.save(update_fields=["loaded_as", "original"])
    return upload


@transaction.atomic
def discard_old_dry_runs(*, now: datetime) -> None:
    """Drop the files of dry runs that nobody loaded. What each found is kept."""
    old = Upload.objects.filter(
        dry_run=True,
        original__isnull=False,
        job__status=JobStatus.SUCCEEDED,
        received_at__lt=now - DRY_RUN_KEPT,
    )
    for upload in old.select_for_update(of=["self"], skip_locked=True):
        _discard_original(upload)


def _discard_original(upload: Upload) -> None:
    original = upload.original
    assert original
    upload.original = None
    upload.save(update_fields=["original"])
    blobs.discard_if_unused(original)


def _queue(upload: Upload, *, is_awaited: bool = False) -> None:
    upload.job = jobs.enqueue(
        urgency.job_kind(upload),
        title="Check a file" if upload.dry_run else "Load a file",
        actor=upload.actor,
        now=upload.received_at,
        link=upload.get_absolute_url(),
        id=upload.pk,
        is_awaited=is_awaited,
    )
    upload.save()


def run_upload(job: Job, progress: jobs.Progress) -> str:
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
        _discard_original(upload)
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

    load = FileContext(upload, upload.actor, upload.received_at, is_bulk=is_bulk)
    results = []
    with open_tables(file, upload.name, progress) as tables:
        for layout, parts in groupby(tables, lambda table: table.layout):
            upload.layout = upload.layout or layout.title
            layout.permission.require(upload.actor)
            results.append((layout.title, _apply(parts, load)))
        for hook in settings.AFTER_LOADING:
            import_string(hook)(load, results[-1][1])
    said = [
        f"{title}: {outcome}" if len(results) > 1 else str(outcome) for title, outcome in results
    ]
    said += tables.contents.notes.sentences()
    if upload.dry_run:
        said.append("This was a dry run: nothing was stored.")
    # A dry run's records are rolled back, so links to them would lead nowhere.
    found = [table for _, outcome in results for table in outcome.tables]
    found += tables.contents.notes.full_lists()
    upload.tables = [
        table.stored() if upload.dry_run else table.stored_with_links() for table in found
    ]
    return " ".join(said)


def _apply(tables: Iterable["FileTable"], load: FileContext) -> Outcome:
    """Loads the tables of one layout one after another, and sums what they did."""
    outcomes = []
    for table in tables:
        outcomes.append(table.layout.load(table, load))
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
