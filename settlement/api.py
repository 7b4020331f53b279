from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer, MoneyField, QuantityField
from core.api.views import Endpoint, ReadEndpoint
from core.jobs.models import STATUS_CHOICES
from settlement import services
from settlement.explain import explain
from settlement.filters import RunFilters, StatementFilters
from settlement.models import ChargeLine, Run, RunDay, Statement
from settlement.permissions import READ_STATEMENTS, SETTLE
from settlement.views import DAYS


def messages() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), read_only=True)


class RunDaySerializer(ModelSerializer):
    status = serializers.ChoiceField(STATUS_CHOICES, source="job.status")
    message = serializers.CharField(source="job.message")
    problems = messages()

    class Meta:
        model = RunDay
        fields = ("operating_day", "status", "message", "problems", "version")


class RunSerializer(ModelSerializer):
    status = serializers.ChoiceField(STATUS_CHOICES, read_only=True)
    percent = serializers.IntegerField(read_only=True)
    days = RunDaySerializer(many=True, read_only=True)

    class Meta:
        model = Run
        fields = (
            "id",
            "first_day",
            "last_day",
            "allow_gaps",
            "started_at",
            "status",
            "percent",
            "days",
        )


class RunEndpoint(ReadEndpoint):
    """Settlement runs."""

    model, serializer_class, filterset_class = Run, RunSerializer, RunFilters
    permission = SETTLE

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().prefetch_related(DAYS)

    @extend_schema(responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Queue a run. Read it back until its `status` is `succeeded` or `failed`."""
        return self.reply(services.start_run(actor=self.actor, now=self.now, **self.parse()), 202)


class ChargeLineSerializer(ModelSerializer):
    total = MoneyField()
    amounts = serializers.ListField(child=MoneyField(), help_text="One for each interval.")

    class Meta:
        model = ChargeLine
        fields = ("id", "charge", "subject", "total", "amounts")


class StatementSerializer(ModelSerializer):
    total = MoneyField()
    gaps = messages()
    notes = messages()

    class Meta:
        model = Statement
        fields: tuple[str, ...] = (
            "id",
            "qse",
            "operating_day",
            "version",
            "published_at",
            "total",
            "gaps",
            "notes",
        )


class StatementDetailSerializer(StatementSerializer):
    lines = ChargeLineSerializer(many=True)

    class Meta(StatementSerializer.Meta):
        fields = (*StatementSerializer.Meta.fields, "lines")


class StatementEndpoint(ReadEndpoint):
    """A QSE's statements. Positive is a charge to the QSE, and negative a payment."""

    model, filterset_class, permission = Statement, StatementFilters, READ_STATEMENTS
    related = ("qse",)
    ordering_fields = ("operating_day", "total")

    def get_serializer_class(self) -> type[StatementSerializer]:
        return StatementDetailSerializer if self.detail else StatementSerializer

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        # An old version can still be fetched by its id.
        return queryset if self.detail else super().filter_queryset(queryset)


class SourceSerializer(serializers.Serializer):
    series_day = serializers.IntegerField()
    subject = serializers.CharField()
    value = QuantityField(18, 6, allow_null=True)
    file = serializers.CharField()
    version = serializers.IntegerField()


class InputSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = serializers.CharField()
    unit = serializers.CharField()
    sources = SourceSerializer(many=True)


class RevisionStateSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    in_force = serializers.BooleanField()


class ExplanationSerializer(serializers.Serializer):
    charge = serializers.CharField()
    subject = serializers.CharField()
    interval = serializers.IntegerField()
    section = serializers.CharField()
    formula = serializers.CharField()
    working = serializers.CharField()
    exact_amount = serializers.CharField()
    amount = MoneyField()
    inputs = InputSerializer(many=True)
    by_products = InputSerializer(many=True)
    revisions = RevisionStateSerializer(many=True)


class ChargeLineEndpoint(Endpoint):
    """The lines of statements."""

    model, serializer_class, permission = ChargeLine, ExplanationSerializer, READ_STATEMENTS

    @action(detail=True, url_path="intervals/(?P<interval>[0-9]{1,3})")
    def explanation(self, request: Request, pk: str, interval: str) -> Response:
        """One interval's amount: its formula, its numbers, and the file behind each."""
        line = self.get_object()
        if not 1 <= int(interval) <= len(line.cents):
            raise Http404
        return Response(ExplanationSerializer(explain(line, int(interval))).data)
