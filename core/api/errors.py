"""Turns a service's refusal into the API's status and body."""

from dataclasses import replace
from typing import Any

from django.http import JsonResponse
from drf_standardized_errors.formatter import ExceptionFormatter
from drf_standardized_errors.handler import ExceptionHandler
from drf_standardized_errors.types import Error
from rest_framework import exceptions

from core import errors, locks
from core.limits import TooMany


class Conflict(exceptions.APIException):
    """A 409: the record's state does not allow the request."""

    status_code = 409
    default_code = "conflict"


class CursorExpired(exceptions.APIException):
    """A 410: the client must read the list again from its start."""

    status_code = 410
    default_code = "cursor_expired"

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} Discard your copy, and start again with cursor=start.")


class Busy(exceptions.APIException):
    """A 503: other work holds a lock that the request needs."""

    status_code = 503
    default_code = "busy"
    default_detail = locks.BUSY
    wait = locks.RETRY_AFTER_SECONDS


class PreconditionFailed(exceptions.APIException):
    """A 412: the record has changed since the client read it."""

    status_code = 412
    default_code = "stale"


class PreconditionRequired(exceptions.APIException):
    """A 428: a change came without If-Match."""

    status_code = 428
    default_code = "if_match_required"
    default_detail = "Send the record's ETag in an If-Match header."


class Formatter(ExceptionFormatter):
    """Writes the body of an error reply."""

    def get_errors(self) -> list[Error]:
        """The errors, each with a code. Django's own validation errors may have none."""
        return [replace(each, code=each.code or "invalid") for each in super().get_errors()]


class Handler(ExceptionHandler):
    """Turns each kind of `Refusal` into the DRF exception with its status."""

    def report_exception(self, exc: exceptions.APIException, response: Any) -> None:
        if not isinstance(exc, Busy):
            super().report_exception(exc, response)

    def convert_known_exceptions(self, exc: Exception) -> Exception:
        if locks.is_busy(exc):
            return Busy()
        match exc:
            case errors.InvalidInput():
                return exceptions.ValidationError(exc.problems)
            case errors.Forbidden():
                return exceptions.PermissionDenied(str(exc))
            case errors.Stale():
                return PreconditionFailed(str(exc))
            case TooMany():
                return exceptions.Throttled(exc.wait)
            case errors.Refusal():
                return Conflict(str(exc))
        return super().convert_known_exceptions(exc)


def as_problems(detail: Any, path: str = "") -> errors.Problems:
    """DRF's nested errors by dotted path, such as `outages.2.planned_end`."""
    problems = errors.Problems()
    if isinstance(detail, dict | list):
        entries = detail.items() if isinstance(detail, dict) else enumerate(detail)
        for key, inner in entries:
            is_message = isinstance(inner, str) and isinstance(key, int)
            inner_path = path if is_message else f"{path}.{key}".strip(".")
            problems.include(as_problems(inner, inner_path))
    else:
        problems.add(path or errors.GENERAL, detail)
    return problems


def error_reply(status: int, code: str, detail: str) -> JsonResponse:
    """The same body, for errors that arise outside DRF's views."""
    kind = "server_error" if status >= 500 else "client_error"
    body = {"type": kind, "errors": [{"code": code, "detail": detail, "attr": None}]}
    return JsonResponse(body, status=status)
