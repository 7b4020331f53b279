"""gzip, for the `Compressed` payload of a message and for a whole HTTP body."""

import base64
import gzip
import io
import re
import zlib

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from django.utils.text import compress_string

GZIP_MAGIC = b"\x1f\x8b"
ENCODINGS = ("gzip", "x-gzip", "deflate")
# The size that ERCOT's specification gives as its example.
LARGE_PAYLOAD = 2**20
LARGE_BODY = 2**14
ACCEPTS_GZIP = re.compile(r"(^|,)\s*gzip\s*(;\s*q=(1|0\.0*[1-9])[\d.]*\s*)?(,|$)", re.I)


def inflate(packed: bytes, *, limit: int) -> bytes:
    """Decompresses gzip or zlib, to at most one byte past the limit.

    Raises ValueError if the data is damaged or ends early.
    """
    try:
        if packed.startswith(GZIP_MAGIC):
            return gzip.GzipFile(fileobj=io.BytesIO(packed)).read(limit + 1)
        stream = zlib.decompressobj()
        content = stream.decompress(packed, limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(str(error)) from None
    if not stream.eof and len(content) <= limit:
        raise ValueError("It ends early.")
    return content


def pack(document: bytes) -> str:
    """The text of a `Compressed` element."""
    return base64.b64encode(gzip.compress(document, compresslevel=6)).decode()


def compress_reply(request: HttpRequest, response: HttpResponse) -> None:
    """Compresses a large reply, if the client has said that it accepts gzip."""
    patch_vary_headers(response, ["Accept-Encoding"])
    accepted = request.headers.get("Accept-Encoding", "")
    if len(response.content) >= LARGE_BODY and ACCEPTS_GZIP.search(accepted):
        # The random padding hides how well a guess at the content compresses.
        response.content = compress_string(response.content, max_random_bytes=100)
        response["Content-Encoding"] = "gzip"
