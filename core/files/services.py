"""Receives files, queues the jobs that load them, and discards those no longer needed."""

import io
from datetime import datetime, timedelta
from typing import IO

from django.db import transaction

from core.actor import Actor
from core.errors import Conflict, Forbidden, InvalidInput
from core.files import blobs, turns, urgency
from core.files.models import Upload
from core.jobs import services as jobs
from core.jobs.models import JobStatus
from core.permissions import UPLOAD_FILES

MAX_BYTES = 2**30
DRY_RUN_KEPT = timedelta(days=7)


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
    """Whether the user may load the file of a dry run.

    Staff may see a participant's file, but loading it as theirs would skip its review.
    """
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
        discard_original(upload)


def discard_original(upload: Upload) -> None:
    original = upload.original
    assert original
    upload.original = None
    upload.save(update_fields=["original"])
    blobs.discard_if_unused(original)


def _queue(upload: Upload, *, is_awaited: bool = False) -> None:
    found = urgency.glance(upload)
    upload.job = jobs.enqueue(
        urgency.job_kind(found),
        title="Check a file" if upload.dry_run else "Load a file",
        actor=upload.actor,
        now=upload.received_at,
        link=upload.get_absolute_url(),
        id=upload.pk,
        is_awaited=is_awaited,
        reach=turns.reach_when_sent(upload, found),
    )
    upload.save()
