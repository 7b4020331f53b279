"""Receives a request's whole body before Django sees any of it.

So a slow sender holds no transaction, no lock and none of Django's threads.
"""

import shutil
import tempfile
from collections.abc import Iterable
from typing import Any

from core import arrivals
from core.api.errors import error_reply
from tieline.web_server import clients

IN_MEMORY_BYTES = 2**20


class _PacedInput:
    """A request's body, each piece of which must arrive in time."""

    def __init__(self, environ: dict[str, Any]) -> None:
        self.body = environ["wsgi.input"]
        self.client = environ["gunicorn.socket"]

    def read(self, size: int = clients.PIECE_BYTES) -> bytes:
        clients.expect_data(self.client)
        try:
            return bytes(self.body.read(min(size, clients.PIECE_BYTES)))
        finally:
            clients.stop_waiting(self.client)


def reading_whole_bodies(application: arrivals.Application) -> arrivals.Application:
    def after_chunks(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        del environ["HTTP_TRANSFER_ENCODING"]
        return application(environ, start_response)

    def read_first(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        environ["wsgi.input"] = _PacedInput(environ)
        if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return arrivals.reading_chunked_bodies(after_chunks)(environ, start_response)
        length = int(environ.get("CONTENT_LENGTH") or 0)
        is_form = environ.get("CONTENT_TYPE", "").lower().startswith("multipart/")
        if length > (arrivals.MAX_FORM_BYTES if is_form else arrivals.MAX_OTHER_BYTES):
            largest = "1 GB" if is_form else "10 MB"
            detail = f"The body is larger than {largest}. Send it in parts."
            return refuse(start_response, 400, "parse_error", detail)
        with tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as body:
            shutil.copyfileobj(environ["wsgi.input"], body)
            if body.tell() < length:
                detail = "The body was cut short, or came too slowly. Nothing was stored."
                return refuse(start_response, 408, "incomplete_body", detail)
            body.seek(0)
            environ["wsgi.input"] = body
            return application(environ, start_response)

    return read_first


def refuse(start_response: Any, status: int, code: str, detail: str) -> list[bytes]:
    reply = error_reply(status, code, detail)
    if status == 503:
        reply["Retry-After"] = "10"
    start_response(f"{status} {reply.reason_phrase}", list(reply.items()))
    return [reply.content]
