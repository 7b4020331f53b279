"""Tells the files that must not wait, such as a COP, from bulk loads.

Size says little about how long a file takes. So an urgent file that keeps others waiting is
stopped, and starts again in a lane for long ones. From there it can go on to the bulk queue.
"""

import io
import time
from collections.abc import Sequence

from core import market_time
from core.errors import Refusal
from core.files import blobs
from core.files.models import Upload
from core.jobs.models import Job, JobStatus
from core.tables.layout import Layout, layouts

BULK_JOB = "ingest"
URGENT_JOB = "ingest_urgent"
LONG_JOB = "ingest_long"
# How long a file may run while another waits for its lane.
LANE_SECONDS = {URGENT_JOB: 3.0, LONG_JOB: 30.0}
# As large as a batch in the API. A workbook or an archive unpacks to many times its size.
MAX_URGENT_BYTES = 10 * 2**20
MAX_URGENT_PACKED_BYTES = 2**18
ZIP_AND_GZIP = (b"PK\x03\x04", b"\x1f\x8b")


def glance(upload: Upload) -> list[Layout] | None:
    """The layouts in the file, or None if that cannot be told quickly."""
    assert upload.original
    if upload.dry_run or upload.original.size > MAX_URGENT_BYTES:
        return None
    content = b"".join(blobs.read(upload.original))
    if content.startswith(ZIP_AND_GZIP) and len(content) > MAX_URGENT_PACKED_BYTES:
        return None

    from core.tables.reader import layouts_in  # Imports Polars, which must not precede a fork.

    try:
        return layouts_in(io.BytesIO(content), upload.name)
    except Refusal:
        return None  # Its job says what is wrong.


def job_kind(found: Sequence[Layout] | None) -> str:
    """A dry run is never urgent, so no load is stopped for one."""
    return URGENT_JOB if found and all(layout.is_urgent for layout in found) else BULK_JOB


class Stay:
    """One attempt's time in its lane."""

    def __init__(self, job: Job) -> None:
        layouts()  # A process imports them once, which is not the file's doing.
        self.job = job
        self.began = time.monotonic()

    def is_too_long(self) -> bool:
        limit = LANE_SECONDS.get(self.job.kind)
        if limit is None or self.job.arguments.get("is_awaited"):
            return False
        if time.monotonic() - self.began < limit:
            return False
        queued = Job.objects.filter(
            kind=self.job.kind, status=JobStatus.QUEUED, published_at__lte=market_time.now()
        )
        return queued.exclude(arguments__has_key="after").exists()

    def next_kind(self) -> str:
        """Where the file starts again, now that it has been stopped."""
        if self.job.kind == URGENT_JOB:
            return LONG_JOB
        return BULK_JOB if self.is_too_long() else self.job.kind
