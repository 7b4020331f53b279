"""A request id on every reply and log line, one log line for each request, and request metrics."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse
from prometheus_client import Histogram

logger = logging.getLogger("tieline.requests")
# In a worker, it names the job.
request_id = ContextVar("request_id", default="")
SECONDS = Histogram(
    "tieline_request_seconds",
    "Time to answer a request.",
    ["route", "status"],
    buckets=(0.05, 0.2, 1, 5),
)


class RequestIdFilter(logging.Filter):
    """Adds the id of the request or job to each log record."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.request_id = (
            getattr(getattr(record, "request", None), "id", None) or request_id.get()
        )
        return True


class JsonFormatter(logging.Formatter):
    """Writes a log record as one line of JSON."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "request_id": getattr(record, "request_id", ""),
            "message": record.getMessage(),
            **getattr(record, "details", {}),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line)


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def observe(request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        start = time.perf_counter()
        ours = given if re.fullmatch(r"[\w-]{1,64}", given, re.A) else uuid.uuid4().hex
        request.id = ours  # type: ignore[attr-defined]
        token = request_id.set(ours)
        response = get_response(request)
        response["X-Request-ID"] = ours
        # The route and not the path, since some paths hold a secret.
        route = (request.resolver_match and request.resolver_match.url_name) or "none"
        seconds = time.perf_counter() - start
        SECONDS.labels(route, f"{response.status_code // 100}xx").observe(seconds)
        details = {
            "method": request.method,
            "route": route,
            "status": response.status_code,
            "ms": round(1000 * seconds),
        }
        logger.info("Answered.", extra={"details": details})
        request_id.reset(token)
        return response

    return observe
