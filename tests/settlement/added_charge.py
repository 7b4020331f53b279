"""A made-up charge with a made-up parameter, which stands for those that a later release adds."""

from dataclasses import replace

from core.rulebook.catalog import VSSVARPR
from settlement.charges.catalog import Charge
from settlement.worksheets.scheduled import Driven

FEE = replace(VSSVARPR, name="FEE", title="A fee")
FEEAMT = Charge(
    code="FEEAMT",
    title="Load Zone fee",
    section="0.0",
    qse_total="FEEAMTQSETOT",
    inputs=("RTAML", "RTSPP"),
    formula=lambda d: d.FEE * d.RTSPP,
    builder=f"{__name__}.build",
    purpose="having Load at {subject}",
)


def build(inputs):
    driven = Driven(inputs, "RTAML").price("RTSPP").parameter(FEE)
    yield driven.worksheet_of(FEEAMT)
