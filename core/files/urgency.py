"""Tells the files that must not wait, such as a COP, from bulk loads."""

import io

from core.errors import Refusal
from core.files import blobs
from core.files.models import Upload

BULK_JOB = "ingest"
URGENT_JOB = "ingest_urgent"
# As large as a batch in the API. A workbook or an archive unpacks to many times its size.
MAX_URGENT_BYTES = 10 * 2**20
MAX_URGENT_PACKED_BYTES = 2**18
ZIP_AND_GZIP = (b"PK\x03\x04", b"\x1f\x8b")


def job_kind(upload: Upload) -> str:
    """The kind of job that loads it. A dry run is never urgent, so no load is stopped for one."""
    assert upload.original
    if upload.dry_run or upload.original.size > MAX_URGENT_BYTES:
        return BULK_JOB
    content = b"".join(blobs.read(upload.original))
    if content.startswith(ZIP_AND_GZIP) and len(content) > MAX_URGENT_PACKED_BYTES:
        return BULK_JOB

    from core.tables.reader import first_part  # Imports Polars, which must not precede a fork.

    try:
        layout, _ = first_part(io.BytesIO(content), upload.name)
    except Refusal:
        return BULK_JOB  # Its job says what is wrong.
    return URGENT_JOB if layout.is_urgent else BULK_JOB
