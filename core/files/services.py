"""Loads files. Each is stored whole or not at all."""

import io
import tempfile
from dataclasses import asdict
from datetime import datetime
from typing import IO, TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from core import locks, text
from core.access import PARTICIPANTS, STAFF_ROLES, Permission
from core.errors import InvalidInput, Refusal
from core.files import blobs
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import Job
from core.tables.layout import Load
from core.tables.problems import FileProblem, FileRefused

if TYPE_CHECKING:
    from accounts.models import User

UPLOAD_FILES = Permission("upload files", STAFF_ROLES, PARTICIPANTS)
MOST_BYTES = 2**30


@transaction.atomic
def receive(
    file: IO[bytes],
    *,
    name: str,
    actor: "User",
    now: datetime,
    resource: str = "",
    register_missing: bool = False,
    dry_run: bool = False,
) -> Upload:
    """Keep the file, and queue the job that loads it."""
    UPLOAD_FILES.require(actor)
    if file.seek(0, io.SEEK_END) > MOST_BYTES:
        raise InvalidInput({"file": [f"{name} is larger than 1 GB. Split it or zip it."]})
    upload = Upload.objects.create(
        name=name,
        original=blobs.store(file),
        resource=resource.strip().upper(),
        register_missing=register_missing,
        dry_run=dry_run,
        actor=actor,
        received_at=now,
    )
    title = f"{'Check' if dry_run else 'Load'} a file"
    link = upload.get_absolute_url()
    upload.job = jobs.enqueue("ingest", title=title, actor=actor, now=now, link=link, id=upload.pk)
    upload.save()
    return upload


def run_upload(job: Job, progress: jobs.Progress) -> str:
    upload = Upload.objects.get(pk=job.arguments["id"])
    original = upload.original
    assert original
    try:
        with transaction.atomic(), tempfile.TemporaryFile() as file:
            file.writelines(blobs.read(original))
            message = _load(upload, file, progress)
            transaction.set_rollback(upload.dry_run)
    except Refusal as refusal:
        if not isinstance(refusal, FileRefused):
            refusal = FileRefused([FileProblem(upload.name, str(refusal))])
        upload.problems = [asdict(problem) for problem in refusal.problems]
        message = jobs.Failed(f"{text.count(refusal.total, 'problem')}. Nothing was stored.")
    if upload.dry_run or upload.problems:
        upload.original = None
    upload.save()
    if upload.original is None:
        blobs.discard_if_unused(original)
    return message


def _load(upload: Upload, file: IO[bytes], progress: jobs.Progress) -> str:
    from core.tables.reader import open_tables  # Imports Polars, which must not precede a fork.

    results = []
    with open_tables(file, upload.name, progress) as tables:
        for table in tables:
            upload.layout = upload.layout or table.layout.title
            table.layout.permission.require(upload.actor)
            # Two files at once could each create the same Resource, or the same version of a day.
            locks.until_commit("ingest")
            load = Load(upload, upload.actor, upload.received_at)
            outcome = table.layout.load(table, load)
            table.refuse_if_problems()
            results.append((table.layout.title, outcome))
        for hook in settings.AFTER_LOADING:
            import_string(hook)(load, results[-1][1])
    said = [
        f"{title}: {outcome}" if len(results) > 1 else str(outcome) for title, outcome in results
    ]
    said += [f"Skipped, as matching no layout: {', '.join(tables.skipped)}."] * bool(tables.skipped)
    return " ".join(said + ["This was a dry run: nothing was stored."] * upload.dry_run)
