import pytest

from tests.registry.test_classes import BASE, DG, OPTED_OUT, SELF, approved, split
from tests.world import central

REGISTER, MODEL, DATA, PLAN, TELEMETRY, SETTLED, RESERVES, AGGREGATE = range(8)
IGR = SELF | {"kind": "isolated", "isolation_procedure": "Relay"}


def wind(*equipment, **more):
    rows = [
        {"model": f"M{n}", "count": count, "mw": mw, "bus": "B1"}
        for n, (count, mw) in enumerate(equipment)
    ]
    return {"fuel": "wind", "irr_equipment": rows, "mix_is_attested": True} | more


def ask(world, details):
    response = world.api("entity").post("registrations/obligations/", BASE | details)
    assert response.status_code == 200, response.content
    return response.json()["results"]


@pytest.mark.parametrize(
    ("details", "question", "answer", "section"),
    [
        (DG | {"capacity_mw": "1"}, REGISTER, "No", "16.5(2)"),
        (DG | {"capacity_mw": "1.001"}, REGISTER, "Yes", "16.5(2)"),
        ({}, MODEL, "No", "3.10.7.2(1)"),
        ({"capacity_mw": "10.001"}, MODEL, "Yes", "3.10.7.2(1)"),
        ({"provides_ancillary_services": True}, MODEL, "Yes", "3.10.7.2(1)"),
        (split("50", "50"), MODEL, "Yes", "3.10.7.2(1)"),
        (SELF | {"capacity_mw": "9.999"}, MODEL, "No", "2.1"),
        (SELF, MODEL, "Yes", "2.1"),
        (SELF, DATA, "None", "3.10.7.3(2)"),
        (SELF | {"capacity_mw": "10.001"}, DATA, "The annual list", "3.10.7.3(2)"),
        (
            SELF | {"provides_ancillary_services": True},
            DATA,
            "Full modeling data",
            "3.10.7.3(1)(c)",
        ),
        ({}, PLAN, "No", "3.1.6(1)"),
        ({"capacity_mw": "11"}, PLAN, "Yes", "3.1.3.2(1)"),
        (IGR | {"capacity_mw": "11"}, PLAN, "No", "3.1.3.2(1)"),
        (IGR, TELEMETRY, "4 points", "6.5.5.2(10)"),
        (IGR, RESERVES, "No", "2.1"),
        (IGR, SETTLED, "It is not paid", "2.1"),
        (SELF, SETTLED, "At the Load Zone price", "6.6.3.2(1)(h)"),
        (
            DG | {"kind": "sodg", "storage_nameplate_mw": "5"},
            SETTLED,
            "At its nodal price",
            "6.6.3.9(1)",
        ),
        (
            DG | {"kind": "sodg", "storage_nameplate_mw": "5.001"},
            SETTLED,
            "At the Load Zone price",
            "6.6.3.2(1)(h)",
        ),
        (wind((50, 2)), AGGREGATE, "Yes", "3.10.7.2(12)"),
        (wind((95, 1), (1, 5)), AGGREGATE, "Yes", "3.10.7.2(12)"),
        (wind((95, 1), (1, "5.01")), AGGREGATE, "No", "3.10.7.2(12)"),
        (wind((400, 1), (1, 10)), AGGREGATE, "Yes", "3.10.7.2(12)"),
        (wind((400, 1), (1, "10.01")), AGGREGATE, "No", "3.10.7.2(12)"),
        (wind((95, 1), (1, 5), mix_is_attested=False), AGGREGATE, "No", "3.10.7.2(12)"),
        (
            wind((9, 2), (9, "2.2"), power_curve_correlation="0.95"),
            AGGREGATE,
            "Yes",
            "3.10.7.2(12)",
        ),
        (
            wind((9, 2), (9, "2.21"), power_curve_correlation="0.95"),
            AGGREGATE,
            "No",
            "3.10.7.2(12)",
        ),
        (
            wind((9, 2), (9, "2.2"), power_curve_correlation="0.949"),
            AGGREGATE,
            "No",
            "3.10.7.2(12)",
        ),
    ],
)
def test_each_answer_cites_its_section(world, details, question, answer, section):
    found = ask(world, details)[question]
    assert (found["answer"], found["section"]) == (answer, section)


def test_a_small_unit_takes_on_the_duties_of_its_network(world):
    approved(world, **IGR | {"code": "BIG_I1", "capacity_mw": "40"})
    assert ask(world, IGR | {"capacity_mw": "2"})[MODEL]["applies"]
    owed = {
        kind: ask(world, SELF | {"kind": kind})[DATA]["items"]
        for kind in ("isolated", "self_serve")
    }
    assert set(owed["self_serve"]) - set(owed["isolated"]) == {
        "Still needed: (g) limits of the Load"
    }
    api = world.api("entity")
    ties = [{"substation": name, "voltage_kv": "138"} for name in "AB"]
    api.change(
        f"private-use-networks/{api.rows('private-use-networks/')[0]['id']}/", connections=ties
    )
    assert api.rows("resources/BIG_I1/obligations/")[DATA]["section"] == "3.10.7.3(1)(b)"


def test_nprr1016_models_every_transmission_generator(world):
    change = {"rule": "NPRR1016", "value": "1", "effective_from": "2027-01-01", "reason": "Test"}
    world.api("registrar").create("rule-changes/", change)
    assert [ask(world, {"voltage_kv": kv})[MODEL]["answer"] for kv in ("60", "59")] == ["Yes", "No"]


def test_the_opt_out_ends_with_2029(world, clock):
    for day, answer in (
        ("2029-12-31", "At the Load Zone price"),
        ("2030-01-01", "At its nodal price"),
    ):
        clock.move_to(central(f"{day}T12:00"))
        assert ask(world, OPTED_OUT)[SETTLED]["answer"] == answer
