"""Requests that Django would answer with success while dropping what they sent."""

import tempfile
from collections.abc import Callable, Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.middleware.common import CommonMiddleware

from core.api.errors import error_reply
from core.files.services import MAX_BYTES

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
PIECE = 2**20
# A file's own limit, with room for the form around it. No other body may be over 10 MB.
MAX_FORM_BYTES = MAX_BYTES + PIECE
MAX_OTHER_BYTES = 11 * PIECE


def reading_chunked_bodies(application: Application) -> Application:
    """Django reads only a body that has a Content-Length, so a chunked one is given its length."""

    def read_first(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        is_form = environ.get("CONTENT_TYPE", "").lower().startswith("multipart/")
        limit = MAX_FORM_BYTES if is_form else MAX_OTHER_BYTES
        with tempfile.SpooledTemporaryFile(PIECE) as body:
            try:
                while body.tell() <= limit and (piece := environ["wsgi.input"].read(PIECE)):
                    body.write(piece)
            except OSError:
                reply = error_reply(400, "bad_request", "The chunked body is incomplete.")
                return _send(reply, start_response)
            if body.tell() > limit:
                largest = "1 GB" if is_form else "10 MB"
                reply = error_reply(413, "too_large", f"The body is larger than {largest}.")
                return _send(reply, start_response)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return read_first


def _send(reply: HttpResponse, start_response: Any) -> list[bytes]:
    start_response(f"{reply.status_code} {reply.reason_phrase}", list(reply.items()))
    return [reply.content]


class SlashMiddleware(CommonMiddleware):
    """Carries out a write whose address lacks its last slash. A redirect would make it a GET."""

    def process_request(self, request: HttpRequest) -> Any:
        if request.method not in SAFE_METHODS and self.should_redirect_with_slash(request):
            request.path += "/"
            request.path_info += "/"
        return super().process_request(request)
