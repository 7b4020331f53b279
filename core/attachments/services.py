"""Checks a file's type and size, and attaches it to a record."""

from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from core.actor import Actor
from core.attachments.models import Attachment
from core.errors import Forbidden, InvalidInput
from core.files import blobs

MAX_BYTES = 25 * 2**20
# Each kind with the bytes that it must begin with. Text has none, but holds no NUL.
SIGNATURES = {
    ".pdf": b"%PDF-",
    ".png": b"\x89PNG",
    ".jpg": b"\xff\xd8\xff",
    ".jpeg": b"\xff\xd8\xff",
    ".docx": b"PK\x03\x04",
    ".xlsx": b"PK\x03\x04",
    ".csv": b"",
    ".txt": b"",
}
HELP = "PDF, PNG, JPEG, DOCX, XLSX, CSV or TXT, up to 25 MB."


@transaction.atomic
def attach(record: Any, file: UploadedFile, *, actor: Actor, now: datetime) -> Attachment:
    if not record.may_attach(actor):
        raise Forbidden("You cannot attach a file to this record now.")
    name = str(file.name)
    suffix = PurePath(name).suffix.lower()
    start = file.read(1024)
    if suffix not in SIGNATURES or (file.size or 0) > MAX_BYTES:
        raise InvalidInput({"file": [f"Attach a {HELP}"]})
    if not start.startswith(SIGNATURES[suffix]) or (not SIGNATURES[suffix] and b"\0" in start):
        raise InvalidInput({"file": [f"{name} is not the type of file that its name says."]})
    record.lock()
    record.record(f"Attached {name}.", actor=actor, now=now)
    return Attachment.objects.create(
        record_type=record._meta.model_name,
        record_id=record.pk,
        name=name,
        blob=blobs.store(file),
        attached_by=actor,
        attached_at=now,
    )
