"""Shares Django's threads, so that neither slow reading nor one client can hold them all."""

import threading
from collections import Counter
from typing import Any
from urllib.parse import parse_qs

from django.conf import settings
from django.http.cookie import parse_cookie

from core.arrivals import SAFE_METHODS

# Each share that a request counts toward, with the most threads that the share may hold.
Limits = dict[tuple[str, ...], int]


class Shares:
    def __init__(self, threads: int) -> None:
        self.half = max(1, threads // 2)
        self.all_but_one = max(1, threads - 1)
        self.held: Counter[tuple[str, ...]] = Counter()
        self.changed = threading.Condition()

    def limits_of(self, environ: dict[str, Any]) -> Limits:
        client = _client(environ)
        limits: Limits = {("client", client): self.all_but_one}
        if environ["REQUEST_METHOD"] in SAFE_METHODS:
            limits[("reading",)] = self.all_but_one
            limits[("reports",) if _is_report(environ) else ("reading", client)] = self.half
        return limits

    def take(self, limits: Limits, *, seconds: float) -> bool:
        """Wait until all of them have room. Returns False if the time runs out."""

        def has_room() -> bool:
            return all(self.held[share] < most for share, most in limits.items())

        with self.changed:
            if not self.changed.wait_for(has_room, seconds):
                return False
            self.held.update(limits.keys())
            return True

    def give_back(self, limits: Limits) -> None:
        with self.changed:
            self.held -= Counter(limits.keys())
            self.changed.notify_all()


def _is_report(environ: dict[str, Any]) -> bool:
    is_export = "export" in parse_qs(environ.get("QUERY_STRING", ""))
    return is_export or environ["PATH_INFO"].startswith(("/reports/", "/api/v1/reports/"))


def _client(environ: dict[str, Any]) -> str:
    """Its token or sign-in, which is not checked yet, or else its address."""
    session = parse_cookie(environ.get("HTTP_COOKIE", "")).get(settings.SESSION_COOKIE_NAME)
    address = environ.get("HTTP_X_FORWARDED_FOR") or environ.get("REMOTE_ADDR", "")
    return str(environ.get("HTTP_AUTHORIZATION") or session or address)
