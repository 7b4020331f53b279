"""The steps that can be taken on a bid, a Counter-Party and a price investigation."""

from decimal import Decimal

from rest_framework import serializers

from core import market_time
from core.steps import ReasonSerializer, Step
from day_ahead.forms import ReviewForm
from day_ahead.models import Bid
from day_ahead.permissions import INVESTIGATE_PRICES, KEEP_CREDIT, SUBMIT_BIDS
from day_ahead.services import bids, counter_parties, investigations


def factor_field(help_text: str) -> serializers.DecimalField:
    return serializers.DecimalField(
        max_digits=3,
        decimal_places=2,
        min_value=Decimal(0),
        max_value=Decimal(1),
        required=False,
        allow_null=True,
        help_text=help_text,
    )


class CreditReviewSerializer(ReasonSerializer):
    e1 = factor_field("The computed value by default.")
    e2 = factor_field("The computed value by default.")
    e3 = factor_field("The rulebook's value by default.")


def can_change(bid: Bid) -> bool:
    return bids.is_accepted(bid) and not bids.closed_window(bid.operating_day, market_time.now())


CANCEL = Step(
    "cancel",
    "Cancel bid",
    "Takes it out of the Day-Ahead Market, and takes its exposure off your Counter-Party's total.",
    SUBMIT_BIDS,
    bids.cancel,
    can_change,
    tone="outline-danger",
)
REVIEW = Step(
    "review",
    "Review e1 and e2",
    "Sets them from the last 30 days of awards, unless you override them, and tells the "
    "Counter-Party (4.4.10(6)). They apply to bids received afterwards.",
    KEEP_CREDIT,
    counter_parties.review,
    lambda party: True,
    tone="primary",
    form=ReviewForm,
    serializer=CreditReviewSerializer,
)
CLOSE = Step(
    "close",
    "Close",
    "Tells every Market Participant what was found. Load any corrected prices as a file.",
    INVESTIGATE_PRICES,
    investigations.close,
    investigations.is_active,
    tone="primary",
    needs_reason=True,
)
