"""The menu. An entry shows to whoever holds the permission of its page."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse

MENU = {
    "": [("Home", "home", "house")],
    "Registry": [
        ("Resources", "resources", "factory"),
        ("Registration requests", "registrations", "file-check"),
        ("Tests", "resource-tests", "gauge"),
        ("Private Use Networks", "networks", "network"),
        ("Transmission elements", "elements", "utility-pole"),
        ("DG sites", "dg-sites", "sun"),
    ],
    "Companies": [
        ("Applications", "applications", "clipboard-list"),
        ("QSE designations", "designations", "handshake"),
        ("Organisations", "organisations", "building-2"),
    ],
    "Outages": [
        ("Queue", "outage-queue", "inbox"),
        ("Outages", "outages", "calendar-clock"),
        ("Timeline", "timeline", "chart-gantt"),
        ("12-month plan", "plan", "calendar-range"),
        ("COP differences", "cop-differences", "git-compare"),
    ],
    "Real-Time": [
        ("Dispatch Instructions", "instructions", "megaphone"),
        ("Grid events", "grid-events", "siren"),
        ("Telemetry", "report-telemetry", "radio-tower"),
        ("GREDP and CLREDP", "report-performance", "target"),
        ("RRS performance", "report-rrs-performance", "shield-check"),
        ("Frequency events", "frequency-events", "audio-waveform"),
        ("Frequency response", "report-frequency-response", "chart-spline"),
        ("Wind exemptions", "wind-exemptions", "wind"),
    ],
    "Settlement": [
        ("Statements", "statements", "receipt"),
        ("Charges", "lines", "coins"),
        ("Readiness", "report-readiness", "list-todo"),
        ("Runs", "runs", "calculator"),
        ("Price corrections", "corrections", "file-diff"),
        ("Load Ratio Shares", "report-load-ratio-shares", "chart-pie"),
        ("Service Obligations", "report-service-obligations", "life-buoy"),
        ("Interval data", "series-days", "activity"),
    ],
    "Reports": [
        ("Postings", "postings", "newspaper"),
        ("Outage capacity", "outage-capacity", "chart-column"),
        ("System adequacy", "report-adequacy", "scale"),
        ("Outage statistics", "report-outage-statistics", "sigma"),
        ("Exceedances", "report-exceedances", "triangle-alert"),
        ("Total capacity", "report-total-capacity", "battery-full"),
        ("Capacity figures", "capacity-figures", "percent"),
        ("DG threshold", "dg-threshold", "trending-up"),
    ],
    "System": [
        ("Users", "users", "users"),
        ("Files", "uploads", "upload"),
        ("Jobs", "jobs", "list-checks"),
        ("Audit log", "report-audit-log", "scroll-text"),
        ("Rulebook", "rulebook", "book-open"),
        ("Webhooks", "webhooks", "webhook"),
        ("Calendar feeds", "feeds", "calendar-sync"),
        ("API tokens", "tokens", "key-round"),
    ],
}


def context(request: HttpRequest) -> dict[str, Any]:
    user: Any = getattr(request, "user", None)
    groups = {}
    for heading, entries in MENU.items():
        links = [(label, _url(route), icon) for label, route, icon in entries]
        if allowed := [link for link in links if _may_open(link[1], user)]:
            groups[heading] = allowed
    urls = [url for links in groups.values() for _, url, _ in links]
    within = [url for url in urls if request.path.startswith(url) and url != "/"]
    return {
        "menu": groups,
        "menu_here": max(within, key=len, default=request.path),
        "is_demo": settings.DEMO,
        "has_oidc": bool(settings.OIDC_ISSUER),
        "unread": user.notices.filter(read_at=None).count if user and user.is_authenticated else 0,
    }


@cache
def _url(route: str) -> str:
    return reverse(route)


@cache
def _permission(url: str) -> Any:
    return resolve(url).func.view_class.permission  # type: ignore[attr-defined]


def _may_open(url: str, user: Any) -> bool:
    permission = _permission(url)
    return permission is None or bool(user and user.is_authenticated and permission.allows(user))
