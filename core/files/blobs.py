"""Stores and fetches whole files a chunk at a time, so that memory stays bounded."""

import hashlib
from collections.abc import Iterator
from typing import IO

import zstandard
from django.db import transaction
from django.db.models import ProtectedError

from core import locks
from core.bulk import binary_rows
from core.files.models import Blob, BlobChunk

CHUNK = 4 * 2**20


@transaction.atomic
def store(file: IO[bytes]) -> Blob:
    file.seek(0)
    digest = hashlib.sha256()
    while block := file.read(CHUNK):
        digest.update(block)
    locks.until_commit(f"blob {digest.hexdigest()}")
    blob, created = Blob.objects.get_or_create(sha256=digest.hexdigest(), size=file.tell())
    file.seek(0)
    while created and (block := file.read(CHUNK)):
        BlobChunk.objects.create(blob=blob, compressed=zstandard.compress(block, 1))
    return blob


def read(blob: Blob) -> Iterator[bytes]:
    for chunk_id in blob.chunks.order_by("id").values_list("id", flat=True):
        yield zstandard.decompress(
            binary_rows("SELECT compressed FROM core_blobchunk WHERE id = %s", [chunk_id])[0][0]
        )


@transaction.atomic
def discard_if_unused(blob: Blob) -> bool:
    locks.until_commit(f"blob {blob.sha256}")
    try:
        blob.delete()
    except ProtectedError:
        return False
    return True
