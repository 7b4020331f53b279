"""What closes a table is named, and data is never taken for it."""

import pytest

from metering.models import Series
from outages.models import Outage

OUTAGES = (
    "Resource Name,Resource Unit Code,Fuel Type,Outage Type,Available MW Maximum,"
    "Available MW During Outage,Actual Outage Start,Planned End Date,Actual End Date\n"
    "ALPHA,ALPHA_G1,Natural Gas,Forced,200,0,08/01/2023 10:00,08/20/2023 10:00,\n"
)


@pytest.mark.parametrize(
    "row",
    [
        "ALPH",
        "ALPHA,ALPHA_R1,Natural Gas",
        "ALPHA,ALPHA_R1,Natural Gas,Forced,200,0,08/01/2023 10:00",
    ],
)
def test_a_last_row_that_is_cut_off_is_an_error(world, row):
    assert {number for number, _, _ in world.refusal(OUTAGES + row)} == {3}
    assert not Outage.objects.exists()


def test_a_footer_is_named(world):
    message = world.load(OUTAGES + "08/04/2023,,- 1 -,,5:00 AM")
    assert 'Left out, as a footer: "08/04/2023 - 1 - 5:00 AM".' in message


def test_a_bus_named_total_is_data_and_a_sum_is_not(world):
    message = world.load(
        "ElectricalBus,SCEDTimestamp,LMP\nELM,06/03/2023 00:00:15,21\n"
        "TOTAL,06/03/2023 00:00:15,22\nTotal,,43\n"
    )
    assert set(Series.objects.values_list("subject", flat=True)) == {"ELM", "TOTAL"}
    assert 'Left out, as a footer: "Total 43".' in message
