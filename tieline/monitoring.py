"""Readiness, and metrics for Prometheus."""

import os
from collections.abc import Iterator
from contextlib import closing

from django.core.cache import cache
from django.db import Error, connections
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    REGISTRY,
    CollectorRegistry,
    generate_latest,
    multiprocess,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from rest_framework.decorators import api_view, authentication_classes, permission_classes
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.services.tokens import use_token
from core import deadlines, market_time
from core.api.errors import error_reply
from core.jobs.models import Job
from core.jobs.services import LAST_ROUND, broker_is_up
from exchange.models import Delivery
from outages.models import Outage

DATABASE_DEADLINE_SECONDS = 3


def readiness() -> dict[str, bool]:
    return {"database": _database_is_up(), "broker": broker_is_up()}


def _database_is_up() -> bool:
    def ask() -> None:
        with closing(connections.create_connection("default")) as own, own.cursor() as cursor:
            cursor.execute("SELECT 1")

    try:
        deadlines.within(DATABASE_DEADLINE_SECONDS, ask)
    except (Error, TimeoutError):
        return False
    return True


def seconds_since_schedules() -> float:
    """A round needs both beat and a worker."""
    last = cache.get(LAST_ROUND)
    return (market_time.now() - last).total_seconds() if last else float("inf")


@require_safe
def health(request: HttpRequest) -> JsonResponse:
    checks = readiness()
    return JsonResponse(checks, status=200 if all(checks.values()) else 503)


@extend_schema(responses={204: None})
@api_view()
@authentication_classes([])
@permission_classes([])
def ping(request: Request) -> Response:
    """Check that the API answers, without touching the database."""
    return Response(status=204)


class _State(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        jobs = GaugeMetricFamily(
            "tieline_jobs", "Jobs, by kind and status.", labels=["kind", "status"]
        )
        now = market_time.now()
        for kind, status, count in (
            Job.objects.order_by().values_list("kind", "status").annotate(Count("id"))
        ):
            jobs.add_metric([kind, status], count)
        yield jobs
        oldest = Job.objects.unfinished().aggregate(at=Min("created_at"))["at"] or now
        for name, about, value in (
            (
                "oldest_job_seconds",
                "The age of the oldest unfinished job.",
                (now - oldest).total_seconds(),
            ),
            (
                "schedules_age_seconds",
                "Since beat's schedules last ran.",
                seconds_since_schedules(),
            ),
            (
                "outage_answers_overdue",
                "Outage requests past their deadline.",
                Outage.objects.filter(answer_due_at__lt=now).count(),
            ),
            (
                "deliveries_waiting",
                "Webhook events not yet delivered.",
                Delivery.objects.exclude(due_at=None).count(),
            ),
            ("broker_up", "Whether the broker answers.", broker_is_up()),
        ):
            yield GaugeMetricFamily(f"tieline_{name}", about, value)


@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    token = use_token(
        request.headers.get("Authorization", "").removeprefix("Bearer "), now=market_time.now()
    )
    if not (token and token.user.is_ercot and not token.user.is_demo):
        return error_reply(
            401, "not_authenticated", "Send the bearer token of one of ERCOT's roles."
        )
    state = CollectorRegistry()
    requests = REGISTRY
    state.register(_State())
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(requests := CollectorRegistry())
    return HttpResponse(generate_latest(state) + generate_latest(requests), CONTENT_TYPE_LATEST)
