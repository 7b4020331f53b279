"""The steps on a proposal, for its page and for the API."""

from django import forms
from rest_framework import serializers

from core.api.fields import Serializer
from core.steps import ReasonForm, ReasonSerializer, Step
from metering.models import Proposal
from settlement.permissions import DECIDE_PROPOSALS, WITHDRAW_PROPOSALS
from settlement.services import proposals

RESETTLE = "Publishes new statements. Otherwise the day is listed under Days to settle again."
ALLOW_GAPS = "When settling again, count missing quantities as zero and list them on statements."


class DecisionForm(ReasonForm):
    """Asks for the reason, and whether to decide the file's other days too."""

    whole_file = forms.BooleanField(required=False)


class AcceptanceForm(DecisionForm):
    """The form for accepting a proposal. It also asks whether to settle the day again now."""

    resettle = forms.BooleanField(label="Settle again now", required=False, help_text=RESETTLE)
    allow_gaps = forms.BooleanField(required=False, help_text=ALLOW_GAPS)


class ProposalDecisionSerializer(Serializer, ReasonSerializer):
    whole_file = serializers.BooleanField(
        default=False, help_text="Do the same for the file's other Operating Days that are open."
    )


class ProposalAcceptanceSerializer(ProposalDecisionSerializer):
    resettle = serializers.BooleanField(default=False, help_text=RESETTLE)
    allow_gaps = serializers.BooleanField(default=False, help_text=ALLOW_GAPS)


def _is_open(proposal: Proposal) -> bool:
    return proposal.is_open


ACCEPT = Step(
    "accept",
    "Accept",
    "The proposed values go into force, as a new version of the day.",
    DECIDE_PROPOSALS,
    proposals.accept,
    _is_open,
    tone="primary",
    form=AcceptanceForm,
    serializer=ProposalAcceptanceSerializer,
    needs_reason=True,
)
DECLINE = Step(
    "decline",
    "Decline",
    "The stored values stay in force, and the sender is told why.",
    DECIDE_PROPOSALS,
    proposals.decline,
    _is_open,
    tone="outline-danger",
    form=DecisionForm,
    serializer=ProposalDecisionSerializer,
    needs_reason=True,
)
WITHDRAW = Step(
    "withdraw",
    "Withdraw",
    "ERCOT will not review it. You can send the data again later.",
    WITHDRAW_PROPOSALS,
    proposals.withdraw,
    _is_open,
    tone="outline-danger",
    form=DecisionForm,
    serializer=ProposalDecisionSerializer,
)
PRICE = Step(
    "price",
    "Price again",
    "Computes its effect again, with today's rules and registrations. Nothing is published.",
    DECIDE_PROPOSALS,
    proposals.price_again,
    _is_open,
    form=forms.Form,
    serializer=serializers.Serializer,
)
STEPS = (ACCEPT, DECLINE, WITHDRAW, PRICE)
