from typing import Any

from django.db.models import Q
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.changes import Period
from core.api.views import Endpoint, TrackedEndpoint, step_action, writes_need
from core.errors import InvalidInput, Problems
from outages import cop, natures, plans, requests, services, steps
from outages import serializers as shapes
from outages.filters import OutageApiFilters, came_into_view, stepped_in
from outages.impact import impact
from outages.intake import BLANK
from outages.models import NatureOfWork, Outage
from outages.permissions import COORDINATE, REQUEST
from outages.plan_duty import duties
from outages.preview import preview
from outages.views.planning import READ_PLANS
from outages.views.records import RELATED


def _with_omitted(sound: dict[str, Any], given: Any) -> dict[str, Any]:
    """Fields that were left out are blank. Those that were unreadable stay absent."""
    if not isinstance(given, dict):
        return {}
    return {name: blank for name, blank in BLANK.items() if name not in (*given, "follows")} | sound


class OutageEndpoint(TrackedEndpoint):
    """The Outage Scheduler (3.1). Each Outage carries its decision and the Protocol section."""

    model = Outage
    serializer_class = shapes.OutageSerializer
    filterset_class = OutageApiFilters
    nouns = ("Outage", "Outages")
    summaries = {
        "create": "Submit an Outage",
        "partial_update": "Request a change to an Outage",
        "check": "Check an Outage before submitting it",
        "margin": "Get an Outage's effect on the hourly margin",
        "decide": "Approve or reject several Outages",
    }
    permissions = writes_need(REQUEST)
    ordering_fields = ("id", "starts_at", "ends_at", "answer_due_at", "received_at")

    def get_queryset(self) -> Any:
        # Fetched for one page of rows. A join would be made for every row before it.
        return super().get_queryset().prefetch_related(*RELATED)

    def changed_indirectly(self, period: Period) -> Q:
        return stepped_in(period) | came_into_view(period, self.actor)

    def _rule_problems(self, sound: dict[str, Any]) -> Problems:
        return requests.check(
            _with_omitted(sound, self.request.data), actor=self.actor, now=self.now
        )

    def create(self, request: Request) -> Response:
        """Submit one Outage. The reply says whether it is accepted or waits for a coordinator."""
        values = self.parse(check=self._rule_problems)
        draft = values.pop("draft", False)
        return self.reply(requests.submit(values, draft=draft, actor=self.actor, now=self.now), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Request a change. One that must wait is in `requested_change` meanwhile."""
        outage = self.get_current()
        return self.reply(requests.change(outage, self.parse(), actor=self.actor, now=self.now))

    @extend_schema(request=shapes.OutageEntrySerializer, responses=shapes.CheckSerializer)
    @action(["post"], detail=False, permission=REQUEST)
    def check(self, request: Request) -> Response:
        """What would happen to this request and why, with the margin. Nothing is stored."""
        values = self.parse(shapes.OutageEntrySerializer, check=self._rule_problems)
        return Response(
            shapes.CheckSerializer(preview(values, actor=self.actor, now=self.now)).data
        )

    @extend_schema(responses=shapes.ImpactSerializer)
    @action(detail=True)
    def margin(self, request: Request, pk: str) -> Response:
        """The margin in each of its hours, with it and without it."""
        return Response(
            shapes.ImpactSerializer(impact(self.get_object().requested, now=self.now)).data
        )

    @extend_schema(request=shapes.BulkSerializer, responses=shapes.DecidedSerializer)
    @action(["post"], detail=False, permission=COORDINATE)
    def decide(self, request: Request) -> Response:
        """Approve or reject several, all or none. Each `version` stands in for `If-Match`."""
        asked = self.parse(shapes.BulkSerializer)
        versions = {each["id"]: each["version"] for each in asked["outages"]}
        decided = services.decide_together(
            versions, asked["decision"], reason=asked["reason"], actor=self.actor, now=self.now
        )
        return Response(shapes.DecidedSerializer({"outages": decided}).data)

    approve = step_action(steps.APPROVE)
    reject = step_action(steps.REJECT)
    request_information = step_action(steps.ASK)
    let_stand = step_action(steps.LET_STAND)
    withdraw = step_action(steps.WITHDRAW)
    note = step_action(steps.NOTE)
    submit = step_action(steps.SUBMIT)
    start = step_action(steps.START)
    complete = step_action(steps.COMPLETE)
    cancel = step_action(steps.CANCEL)
    cancel_group = step_action(steps.CANCEL_GROUP)
    reschedule = step_action(steps.RESCHEDULE)
    take_back = step_action(steps.TAKE_BACK)
    correct = step_action(steps.CORRECT)
    void = step_action(steps.VOID)


class PlanEndpoint(Endpoint):
    """The rolling 12-month Outage plan (3.1.3.2(1))."""

    serializer_class = shapes.PlanSerializer
    permission = REQUEST
    filter_backends = ()
    summaries = {
        "create": "Submit a 12-month Outage plan",
        "no_changes": "Confirm that the plan has not changed",
        "due": "List who owes a plan",
    }

    @extend_schema(responses={201: shapes.ReceiptSerializer})
    def create(self, request: Request) -> Response:
        """All entries are stored or none. Each is matched by its equipment and `reference`."""
        try:
            values = self.parse()
        except InvalidInput as invalid:
            raise InvalidInput(self._rule_problems() | invalid.problems) from None
        receipt = plans.submit(
            values["outages"],
            cancel_left_out=values["cancel_left_out"],
            actor=self.actor,
            now=self.now,
        )
        for entry in receipt.entries:
            entry.outage.result = entry.result  # type: ignore[attr-defined]
        return self._receipt(receipt)

    @extend_schema(request=None, responses={201: shapes.ReceiptSerializer})
    @action(["post"], detail=False, url_path="no-changes")
    def no_changes(self, request: Request) -> Response:
        """This month's update, when nothing has changed."""
        return self._receipt(
            plans.Receipt(plans.confirm_no_changes(actor=self.actor, now=self.now), [], [])
        )

    @extend_schema(responses=shapes.DutySerializer(many=True))
    @action(detail=False, permission=READ_PLANS)
    def due(self, request: Request) -> Response:
        """Who owes a plan, and who is late."""
        return self.paged(duties(self.actor, now=self.now), shapes.DutySerializer)

    def _receipt(self, receipt: plans.Receipt) -> Response:
        body = {
            "id": receipt.plan.pk,
            "outages": [entry.outage for entry in receipt.entries],
            "left_out": receipt.left_out,
        }
        return Response(shapes.ReceiptSerializer(body).data, 201)

    def _rule_problems(self) -> Problems:
        given = self.request.data.get("outages") if isinstance(self.request.data, dict) else None
        if not isinstance(given, list) or len(given) > plans.MOST_ENTRIES:
            return Problems()
        reader = shapes.OutageEntrySerializer(context=self.get_serializer_context())
        entries = [_with_omitted(reader.sound_values(entry), entry) for entry in given]
        return plans.check(entries, actor=self.actor, now=self.now)


class DifferencesEndpoint(Endpoint):
    """Hours of the next seven days in which a COP and the Scheduler disagree."""

    serializer_class = shapes.DisagreementSerializer
    permission = READ_PLANS
    filter_backends = ()
    summaries = {"list": "List differences between COPs and Outages"}

    def list(self, request: Request) -> Response:
        return self.paged(
            cop.disagreements(self.actor, now=self.now), shapes.DisagreementSerializer
        )


class NatureOfWorkEndpoint(mixins.ListModelMixin, Endpoint):
    """The codes that `nature_of_work` takes."""

    model = NatureOfWork
    serializer_class = shapes.NatureOfWorkSerializer
    nouns = ("nature of work", "natures of work")
    summaries = {"create": "Add or change a nature of work"}
    permissions = {"create": COORDINATE}

    def create(self, request: Request) -> Response:
        """Add a code, or change the one that exists."""
        return self.reply(natures.save(actor=self.actor, now=self.now, **self.parse()), 201)
