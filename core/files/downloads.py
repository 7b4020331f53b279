"""The reply that sends a stored file, for pages and the API."""

from django.http import Http404, StreamingHttpResponse
from django.utils.http import content_disposition_header

from core.files import blobs
from core.files.models import Blob


def attachment(blob: Blob | None, name: str) -> StreamingHttpResponse:
    """A stored file, only ever as a download."""
    if blob is None:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)}
    return StreamingHttpResponse(
        blobs.read(blob), content_type="application/octet-stream", headers=headers
    )
