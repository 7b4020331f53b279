from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import Endpoint, TrackedEndpoint, step_action
from core.errors import InvalidInput, Problems
from outages import intake, plans, steps
from outages import serializers as shapes
from outages.filters import OutageApiFilters
from outages.models import NatureOfWork, Outage
from outages.permissions import REQUEST
from outages.views import RELATED


def _with_omitted(sound: dict[str, Any], given: Any) -> dict[str, Any]:
    """Fields that were left out are blank. Those that were unreadable stay absent."""
    if not isinstance(given, dict):
        return {}
    return {name: blank for name, blank in intake.BLANK.items() if name not in given} | sound


class OutageEndpoint(TrackedEndpoint):
    """The Outage Scheduler (3.1). Each Outage carries its decision and the Protocol section."""

    model, serializer_class, filterset_class = Outage, shapes.OutageSerializer, OutageApiFilters
    related = RELATED
    permissions = {"create": REQUEST, "partial_update": REQUEST}
    ordering_fields = ("id", "starts_at", "ends_at", "answer_due_at", "received_at")

    def create(self, request: Request) -> Response:
        """Submit one Outage. The reply says whether it is accepted or waits for a coordinator."""

        def check(sound: dict[str, Any]) -> Problems:
            return intake.check(_with_omitted(sound, request.data), actor=self.actor, now=self.now)

        values = self.parse(check=check)
        draft = values.pop("draft", False)
        return self.reply(intake.submit(values, draft=draft, actor=self.actor, now=self.now), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Request a change. One that must wait is in `requested_change` meanwhile."""
        outage = self.get_current()
        values = self.parse()
        values.pop("draft", None)
        return self.reply(intake.change(outage, values, actor=self.actor, now=self.now))

    approve = step_action(steps.APPROVE)
    reject = step_action(steps.REJECT)
    withdraw = step_action(steps.WITHDRAW)
    submit = step_action(steps.SUBMIT)
    start = step_action(steps.START)
    complete = step_action(steps.COMPLETE)
    cancel = step_action(steps.CANCEL)


class PlanEndpoint(Endpoint):
    """The rolling 12-month Outage plan (3.1.3.2(1))."""

    serializer_class = shapes.PlanSerializer
    permission = REQUEST

    @extend_schema(responses={201: shapes.ReceiptSerializer})
    def create(self, request: Request) -> Response:
        """All entries are stored or none. Each is matched by its Resource and `reference`."""
        try:
            values = self.parse()
        except InvalidInput as invalid:
            raise InvalidInput(self._rule_problems() | invalid.problems) from None
        receipt = plans.submit(values["outages"], actor=self.actor, now=self.now)
        for entry in receipt.entries:
            entry.outage.result = entry.result  # type: ignore[attr-defined]
        body = {"id": receipt.plan.pk, "outages": [entry.outage for entry in receipt.entries]}
        return Response(shapes.ReceiptSerializer(body).data, 201)

    def _rule_problems(self) -> Problems:
        given = self.request.data.get("outages") if isinstance(self.request.data, dict) else None
        if not isinstance(given, list) or len(given) > plans.MOST_ENTRIES:
            return Problems()
        reader = shapes.OutageEntrySerializer(context=self.get_serializer_context())
        entries = [_with_omitted(reader.sound_values(entry), entry) for entry in given]
        return plans.check(entries, actor=self.actor, now=self.now)


class NatureOfWorkEndpoint(mixins.ListModelMixin, Endpoint):
    """The codes that `nature_of_work` takes."""

    model, serializer_class = NatureOfWork, shapes.NatureOfWorkSerializer
