"""The sections of the Day-Ahead forms, and the forms that are not a record's own."""

from django import forms

from core.steps import ReasonForm
from core.web.forms import DayInput, Needed, QuantityInput, Section
from day_ahead.rules.terms import MAX_MW, MW_PLACES, PATHS, BidKind

AT_A_POINT = [BidKind.ENERGY_BID, BidKind.ENERGY_ONLY_OFFER, *PATHS]
BLOCKS = Section(
    "Quantities and prices",
    ["blocks"],
    "Each block of an offer adds its MW. The rows of an Energy Bid are the points of its curve, "
    "each with the whole MW at that price. An Ancillary Service needs no price.",
)
BID_SECTIONS = (
    Section("The bid", ["kind", "reference", "operating_day", "hour_ending", "repeated_hour"]),
    Section("Where", ["settlement_point"], when=("kind", AT_A_POINT)),
    Section("To", ["sink"], when=("kind", PATHS)),
    Section("From", ["resource", "configuration"], when=("kind", [BidKind.THREE_PART_OFFER])),
    Section("For", ["service"], when=("kind", [BidKind.ANCILLARY_SERVICE])),
    BLOCKS,
)
BID_NEEDED: Needed = dict.fromkeys(["settlement_point", "sink", "resource", "service", "blocks"])
COUNTER_PARTY_SECTIONS = (
    Section("The Counter-Party", ["code", "name", "qses"]),
    Section("Credit", ["credit_limit", "is_favorable"]),
)
CRR_SECTIONS = (
    Section("The CRR", ["code", "counter_party", "kind", "source", "sink", "mw"]),
    Section(
        "When it applies",
        ["first_day", "last_day", "days", "first_hour", "last_hour"],
        "For off-peak hours, enter 23 as the first hour ending and 6 as the last.",
    ),
)
INVESTIGATION_SECTIONS = (Section("The prices", ["market", "operating_day", "description"]),)


def factor_field(name: str, help_text: str) -> forms.DecimalField:
    return forms.DecimalField(
        label=name, required=False, min_value=0, max_value=1, decimal_places=2, help_text=help_text
    )


class ReviewForm(ReasonForm):
    e1 = factor_field("e1", "Leave it empty to take the computed value.")
    e2 = factor_field("e2", "Leave it empty to take the computed value.")
    e3 = factor_field("e3", "Leave it empty to take the rulebook's value.")
    field_order = ["e1", "e2", "e3", "reason"]


class AssumptionsForm(forms.Form):
    """What a check may assume in place of the Counter-Party's own figures."""

    e1 = factor_field("e1", "")
    e2 = factor_field("e2", "")
    crr_mw = QuantityInput(
        label="Expiring CRRs, MW",
        required=False,
        min_value=0,
        max_value=MAX_MW,
        decimal_places=MW_PLACES,
    )


CHECK_SECTIONS = (
    Section("The bid", ["kind", "operating_day", "hour_ending"]),
    Section("Where", ["settlement_point"], when=("kind", [*AT_A_POINT, BidKind.THREE_PART_OFFER])),
    Section("To", ["sink"], when=("kind", PATHS)),
    Section("For", ["service"], when=("kind", [BidKind.ANCILLARY_SERVICE])),
    BLOCKS,
)
ASSUMPTIONS = Section(
    "Assumptions",
    list(AssumptionsForm.base_fields),
    "Leave them empty to use your Counter-Party's. Without one, e1 is 1, e2 is 0 and there are no "
    "CRRs.",
)


class DayForm(forms.Form):
    operating_day = DayInput(label="Operating Day", required=False)
