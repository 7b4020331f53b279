"""The job that loads a file. Each is stored whole or not at all."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from itertools import groupby
from typing import IO, TYPE_CHECKING

from django.conf import settings
from django.db import OperationalError, transaction
from django.utils.module_loading import import_string

from core import giving_way, locks, market_time, text
from core.errors import Refusal
from core.files import blobs, services, turns, urgency
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import Job
from core.tables import data, notes
from core.tables.layout import FileContext, Outcome
from core.tables.problems import FileProblem, FileRefused

if TYPE_CHECKING:
    from core.tables.reader import FileTable

MAX_NOTES = 12
# After this many, a load keeps its locks, so that no sender can keep it out for good.
MAX_TIMES_GIVING_WAY = 10
GAVE_WAY = "It made way for more urgent work on the same records, and will start again shortly."
WAITS_FOR_LOCK = "Other work is changing the same records. This file will start again shortly."
WAITS_FOR_FILE = "It is waiting for an earlier file that could bear on it."
# A batch has nowhere to start again, so it is stopped only before others run out of time.
BATCH_SECONDS = 3.0


def run_upload(job: Job, progress: jobs.Progress) -> str:
    """Load an upload's file, or postpone it while other work is in the way."""
    upload = Upload.objects.get(pk=job.arguments["id"])
    original = upload.original
    assert original
    turn = turns.Turn(upload, job)
    stay = urgency.Stay(job)
    try:
        with transaction.atomic(), tempfile.TemporaryFile() as file:
            with _giving_way(turn, stay):
                file.writelines(blobs.read(original))
                message = _load(upload, file, progress, turn)
            if notes.UNREGISTERED in message and turn.suppliers():
                raise turns.NotItsTurn(turn.suppliers())
            transaction.set_rollback(upload.dry_run)
    except turns.NotItsTurn as waiting:
        return _postponed(WAITS_FOR_FILE, after=waiting.job_ids)
    except giving_way.GaveWay:
        job.arguments["times_given_way"] = job.arguments.get("times_given_way", 0) + 1
        return _postponed(GAVE_WAY, kind=stay.next_kind())
    except OperationalError as error:
        if not locks.is_busy(error):
            raise
        return _postponed(WAITS_FOR_LOCK)
    except Refusal as refusal:
        if turn.suppliers():
            return _postponed(WAITS_FOR_FILE, after=turn.suppliers())
        if not isinstance(refusal, FileRefused):
            refusal = FileRefused([FileProblem(upload.name, str(refusal))])
        upload.problems = [asdict(problem) for problem in refusal.problems]
        message = jobs.Failed(f"{text.count(refusal.total, 'problem')}. Nothing was stored.")
    upload.save()
    if upload.problems:
        services.discard_original(upload)
    return message


@contextmanager
def _giving_way(turn: turns.Turn, stay: urgency.Stay) -> Iterator[None]:
    if turn.is_urgent:
        locks.limit_waits(locks.REQUEST_WAIT)
        after_seconds = BATCH_SECONDS if turn.is_awaited else giving_way.BRIEF_SECONDS
    else:
        locks.limit_waits(locks.JOB_WAIT)
        giving_way.be_patient()
        after_seconds = giving_way.POLL_SECONDS
    with giving_way.to_urgent_work(
        after_seconds=after_seconds,
        frees_locks=turn.job.arguments.get("times_given_way", 0) < MAX_TIMES_GIVING_WAY,
        or_when=stay.is_too_long,
    ):
        yield


def _postponed(message: str, *, after: Sequence[int] = (), kind: str = "") -> jobs.Postponed:
    return jobs.Postponed(message, until=market_time.now(), after=after, kind=kind)


def _load(upload: Upload, file: IO[bytes], progress: jobs.Progress, turn: turns.Turn) -> str:
    from core.tables.reader import open_tables  # Imports Polars, which must not precede a fork.

    def report(percent: int, message: str) -> None:
        giving_way.check()  # Parsing makes no query, and an earlier part's locks are held.
        progress(percent, message)

    context = FileContext(
        upload, upload.actor, upload.received_at, is_bulk=not turn.is_urgent, turn=turn
    )
    outcomes: list[tuple[str, Outcome]] = []
    with open_tables(file, upload.name, report) as tables:
        turn.open([table.layout for table in tables])
        for layout, parts in groupby(tables, lambda table: table.layout):
            upload.layout = upload.layout or layout.title
            layout.permission.require(upload.actor)
            outcomes.append((layout.title, _apply(parts, context, turn)))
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


def _apply(tables: Iterable["FileTable"], context: FileContext, turn: turns.Turn) -> Outcome:
    """Loads the tables of one layout one after another, and sums what they did."""
    outcomes = []
    for table in tables:
        turn.begin(table.layout)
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
