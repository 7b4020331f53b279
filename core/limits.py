"""Rate limits, counted in PostgreSQL so that they hold across processes and machines."""

from datetime import datetime

from django.conf import settings
from django.db import connection
from django.http import HttpRequest

from core.errors import Refusal

COUNT = """
INSERT INTO core_allowance AS a (key, period, used) VALUES (%s, %s, 1)
ON CONFLICT (key) DO UPDATE SET period = excluded.period,
    used = CASE WHEN a.period = excluded.period THEN a.used + 1 ELSE 1 END
RETURNING used"""


class TooMany(Refusal):
    """A rate limit is used up for the next `wait` seconds."""

    def __init__(self, wait: int) -> None:
        self.wait = wait
        super().__init__(f"That is too many requests. Try again in {wait:,} seconds.")


def address_of(request: HttpRequest) -> str:
    """Behind a trusted proxy, the client is the last address that the proxy added."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    return (forwarded.rpartition(",")[2].strip() or request.META.get("REMOTE_ADDR", ""))[:100]


def spend(name: str, who: object, *, now: datetime) -> None:
    """Count one use of the named limit, and raise `TooMany` if that is over it."""
    allowed, seconds = settings.RATE_LIMITS[name]
    period, elapsed = divmod(int(now.timestamp()), seconds)
    with connection.cursor() as cursor:
        cursor.execute(COUNT, [f"{name} {who}", period])
        (used,) = cursor.fetchone()
        if used > allowed:
            raise TooMany(seconds - elapsed)
