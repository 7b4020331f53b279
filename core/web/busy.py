"""Limits how long a request waits for a lock, and answers 503 when that runs out."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from core import locks
from core.api.errors import error_reply
from core.arrivals import SAFE_METHODS


class Middleware:
    """Limits a write's wait for locks, and turns a wait that runs out into a 503."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method not in SAFE_METHODS:
            locks.limit_waits_of_session(locks.REQUEST_WAIT)
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not locks.is_busy(error):
            return None
        if request.path.startswith("/api/"):
            response: HttpResponse = error_reply(503, "busy", locks.BUSY)
        else:
            context = {"heading": "Tieline is busy with the same records", "detail": locks.BUSY}
            response = HttpResponse(render_to_string("error.html", context), status=503)
        response["Retry-After"] = str(locks.RETRY_AFTER_SECONDS)
        return response
