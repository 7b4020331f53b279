"""The API's rate limit.

It is counted before the request's transaction, so that refusals count too.
"""

import hashlib
from collections.abc import Callable
from datetime import datetime

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse

from core import limits, market_time
from core.api.errors import error_reply


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def throttle(request: HttpRequest) -> HttpResponse:
        if not request.path.startswith("/api/") or request.path == "/api/v1/ping/":
            return get_response(request)
        token = request.headers.get("Authorization", "").partition(" ")[2].strip()
        address = limits.address_of(request)
        caller = hashlib.sha256(token.encode()).hexdigest()[:32] if token else address
        try:
            limits.spend("api", caller, now=market_time.now())
            response = get_response(request)
            if response.status_code == 401:
                limits.spend("bad token", address, now=market_time.now())
        except limits.TooMany as refusal:
            response = error_reply(429, "throttled", str(refusal))
            response["Retry-After"] = refusal.wait
        return response

    return throttle


def forget_past_periods(*, now: datetime) -> None:
    with connection.cursor() as cursor:
        for name, (_, seconds) in settings.RATE_LIMITS.items():
            cursor.execute(
                "DELETE FROM core_allowance WHERE key LIKE %s AND period < %s",
                [f"{name} %", int(now.timestamp()) // seconds - 1],
            )
