"""What a Model Load and its rollover plans must satisfy (3.10.7.2(6) and (9))."""

from decimal import Decimal

from network.rules.model_loads import (
    LoadConnection,
    RolloverPlan,
    connection_problems,
    rollover_problems,
)

MILL = LoadConnection("Mill", line="OAK_ELM", load_zone="LZ_WEST")


def beside_the_mill(*, line, load_zone):
    other = LoadConnection("Pump", line=line, load_zone=load_zone)
    return list(connection_problems([MILL, other], load_zone="LZ_WEST"))


def moving(*percents):
    plans = [RolloverPlan("OAK_ELM", to_bus=2, percent=Decimal(each)) for each in percents]
    return list(rollover_problems(plans, home_bus=1))


def test_connections_combine_only_on_one_line_and_in_one_load_zone():
    assert beside_the_mill(line="OAK_ELM", load_zone="LZ_WEST") == []
    [other_zone] = beside_the_mill(line="OAK_ELM", load_zone="LZ_NORTH")
    assert other_zone.startswith("Row 2, Load Zone")
    [other_line] = beside_the_mill(line="OAK_ASH", load_zone="LZ_WEST")
    assert other_line.startswith("Row 2, Transmission line")


def test_the_plans_for_one_element_move_at_most_the_whole_load():
    assert moving("60", "40") == []
    [too_much] = moving("60", "40.01")
    assert "more than 100%" in too_much
