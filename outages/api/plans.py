"""The 12-month plan and COP differences, over REST."""

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import giving_way
from core.api.fields import InstantField, Serializer
from core.api.views import Endpoint
from core.errors import InvalidInput, Problems
from outages.api.serializers import OutageEntrySerializer, OutageSerializer, with_omitted
from outages.models import Outage
from outages.permissions import READ_PLANS, REQUEST
from outages.selectors import cop
from outages.selectors.plan_duty import duties
from outages.services import plans
from outages.services.plans import MAX_ENTRIES


class PlanSerializer(Serializer):
    """A 12-month Outage plan."""

    outages = OutageEntrySerializer(many=True, allow_empty=False, max_length=MAX_ENTRIES)  # type: ignore[call-arg]
    cancel_left_out = serializers.BooleanField(default=False)
    dry_run = serializers.BooleanField(
        default=False, help_text="Answer 200 with what the plan would do, and store nothing."
    )


class PlannedOutageSerializer(OutageSerializer):
    """An Outage, with what the plan did to it."""

    result = serializers.ChoiceField(["added", "changed", "unchanged"], read_only=True)

    class Meta(OutageSerializer.Meta):
        fields = (*OutageSerializer.Meta.fields, "result")


class ReceiptSerializer(serializers.Serializer):
    """What a plan did, and the scheduled Outages that it did not repeat."""

    id = serializers.IntegerField()
    outages = PlannedOutageSerializer(many=True)
    left_out = OutageSerializer(many=True)


class PreviewedOutageSerializer(PlannedOutageSerializer):
    """An Outage as a plan would leave it."""

    id = serializers.SerializerMethodField()

    def get_id(self, outage: Outage) -> int | None:
        """Null for an Outage that the plan would add."""
        return None if outage.result == "added" else outage.pk  # type: ignore[attr-defined]


class PlanPreviewSerializer(serializers.Serializer):
    """What a plan would do. Nothing was stored."""

    dry_run = serializers.BooleanField()
    outages = PreviewedOutageSerializer(many=True)
    left_out = OutageSerializer(many=True)


class DutySerializer(serializers.Serializer):
    """A Resource Entity that owes a plan, and when its next update is due."""

    entity = serializers.CharField(source="entity.code")
    resources = serializers.IntegerField()
    last_submitted_at = InstantField(allow_null=True)
    due_on = serializers.DateField()
    is_late = serializers.BooleanField()


class PlanEndpoint(Endpoint):
    """The rolling 12-month Outage plan (3.1.3.2(1))."""

    serializer_class = PlanSerializer
    permission = REQUEST
    dry_run_actions = ("create",)
    filter_backends = ()
    summaries = {
        "create": "Submit a 12-month Outage plan",
        "no_changes": "Confirm that the plan has not changed",
        "due": "List who owes a plan",
    }

    @extend_schema(responses={200: PlanPreviewSerializer, 201: ReceiptSerializer})
    def create(self, request: Request) -> Response:
        """All entries are stored or none. Each is matched by its equipment and `reference`."""
        try:
            values = self.parse()
        except InvalidInput as invalid:
            raise InvalidInput(self._rule_problems() | invalid.problems) from None
        receipt = giving_way.in_a_request(
            lambda: plans.submit(
                values["outages"],
                cancel_left_out=values["cancel_left_out"],
                actor=self.actor,
                now=self.now,
            )
        )
        for entry in receipt.entries:
            entry.outage.result = entry.result  # type: ignore[attr-defined]
        if not values["dry_run"]:
            return self._receipt(receipt)
        outages = [entry.outage for entry in receipt.entries]
        preview = {"dry_run": True, "outages": outages, "left_out": receipt.left_out}
        response = Response(PlanPreviewSerializer(preview).data)
        # The request's transaction is undone. It would have held the reply to its key too.
        self.reply_to_keep = None
        transaction.set_rollback(True)
        return response

    @extend_schema(request=None, responses={201: ReceiptSerializer})
    @action(["post"], detail=False, url_path="no-changes")
    def no_changes(self, request: Request) -> Response:
        """This month's update, when nothing has changed."""
        return self._receipt(
            plans.Receipt(plans.confirm_no_changes(actor=self.actor, now=self.now), [], [])
        )

    @extend_schema(responses=DutySerializer(many=True))
    @action(detail=False, permission=READ_PLANS)
    def due(self, request: Request) -> Response:
        """Who owes a plan, and who is late."""
        return self.paged(duties(self.actor, now=self.now), DutySerializer)

    def _receipt(self, receipt: plans.Receipt) -> Response:
        body = {
            "id": receipt.plan.pk,
            "outages": [entry.outage for entry in receipt.entries],
            "left_out": receipt.left_out,
        }
        return Response(ReceiptSerializer(body).data, 201)

    def _rule_problems(self) -> Problems:
        given = self.request.data.get("outages") if isinstance(self.request.data, dict) else None
        if not isinstance(given, list) or len(given) > plans.MAX_ENTRIES:
            return Problems()
        reader = OutageEntrySerializer(context=self.get_serializer_context())
        entries = [with_omitted(reader.valid_fields(entry), entry) for entry in given]
        return plans.check(entries, actor=self.actor, now=self.now)


class DisagreementSerializer(serializers.Serializer):
    """A run of hours in which a Resource's COP and the Outage Scheduler disagree."""

    resource = serializers.CharField()
    start = InstantField()
    end = InstantField()
    cop = serializers.CharField()
    scheduler = serializers.CharField()


class DifferencesEndpoint(Endpoint):
    """Hours of the next seven days in which a COP and the Scheduler disagree."""

    serializer_class = DisagreementSerializer
    permission = READ_PLANS
    filter_backends = ()
    summaries = {"list": "List differences between COPs and Outages"}

    def list(self, request: Request) -> Response:
        return self.paged(cop.disagreements(self.actor, now=self.now), DisagreementSerializer)
