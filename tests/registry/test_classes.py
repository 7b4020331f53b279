"""Each class's checks, with a case on both sides of every limit."""

import pytest

from tests.world import central, errors

BASE = {
    "code": "NEW_G1",
    "kind": "generation",
    "fuel": "gas",
    "capacity_mw": "10",
    "load_zone": "LZ_WEST",
    "qse": "QALPHA",
}
DG = {"kind": "distributed", "fuel": "solar", "voltage_kv": "12.47"}
SELF = {"kind": "self_serve", "private_use_network": "Works", "puct_registration": "1"}
OPTED_OUT = DG | {
    "kind": "sodg",
    "pricing": "load_zone",
    "committed_on": "2019-01-01",
    "election_filed_on": "2019-12-31",
    "synchronized_on": "2020-05-31",
}
UNITS = [{"unit": "GT1", "type": "gas", "mw": "6"}, {"unit": "ST1", "type": "steam", "mw": "4"}]


def train(**changes):
    configuration = {"code": "NEW_G1_1", "units": "gt1, ST1", "lsl_mw": "3", "hsl_mw": "10"}
    return {"is_combined_cycle": True, "units": UNITS, "configurations": [configuration | changes]}


def split(ours, theirs):
    shares = [{"code": "NEW_G1", "percent": ours}, {"code": "NEW_G2", "percent": theirs}]
    return {"is_split": True, "split_shares": shares}


def approved(world, by="entity", **changes):
    made = world.api(by).create("registrations/", BASE | changes)
    response = world.api("registrar").step(f"registrations/{made['id']}/", "approve")
    assert response.status_code == 200, response.content
    return response.json()


@pytest.mark.parametrize(
    ("allowed", "beyond", "field"),
    [
        (DG, {"capacity_mw": "10.000001"}, "capacity_mw"),
        (DG | {"voltage_kv": "59.999"}, {"voltage_kv": "60"}, "voltage_kv"),
        (DG | {"is_drg": True, "capacity_mw": "2"}, {"capacity_mw": "2.001"}, "is_drg"),
        (DG | {"is_drg": True, "capacity_mw": "2"}, {"fuel": "gas"}, "is_drg"),
        ({"kind": "sotg", "voltage_kv": "60"}, {"voltage_kv": "59.999"}, "voltage_kv"),
        (OPTED_OUT, {"committed_on": "2019-01-02"}, "committed_on"),
        (OPTED_OUT, {"election_filed_on": "2020-01-01"}, "election_filed_on"),
        (OPTED_OUT, {"synchronized_on": "2020-06-01"}, "synchronized_on"),
        (split("33.33", "66.67"), split("33.33", "66.66"), "split_shares"),
        (split("50", "50"), split("50", "50.01"), "split_shares"),
        (train(), train(hsl_mw="10.1"), "configurations"),
        (train(hsl_mw="11", augmentation="duct_firing"), train(units="GT9"), "configurations"),
        (train(lsl_mw="10"), train(lsl_mw="10.1"), "configurations"),
        (train(units="GT1", hsl_mw="6"), {"units": UNITS[:1]}, "units"),
        (train(), train(hsl_mw="lots"), "configurations"),
        ({"droop": "0.05"}, {"droop": "0.0501"}, "droop"),
        ({"dead_band_hz": "0.017"}, {"dead_band_hz": "0.018"}, "dead_band_hz"),
        (
            {"dead_band_hz": "0.034", "has_mechanical_governor": True},
            {"dead_band_hz": "0.035"},
            "dead_band_hz",
        ),
        (
            {"kind": "controllable_load", "dead_band_hz": "0.036"},
            {"dead_band_hz": "0.037"},
            "dead_band_hz",
        ),
        (
            {"kind": "load", "low_consumption_mw": "10"},
            {"low_consumption_mw": "10.1"},
            "low_consumption_mw",
        ),
        ({"kind": "storage", "storage_mwh": "20"}, {"storage_mwh": None}, "storage_mwh"),
        (
            {"is_switchable": True, "other_control_area": "SPP"},
            {"is_switchable": False},
            "other_control_area",
        ),
        ({"is_dsr": True, "dsr_load": "Mill"}, {"dsr_load": ""}, "dsr_load"),
        (
            {"service": "mothballed", "suspended_on": "2027-01-01"},
            {"reliability": "rmr"},
            "reliability",
        ),
        (
            {"fuel": "hydro", "run_of_river": True, "irr_group": "A"},
            {"run_of_river": False},
            "irr_group",
        ),
        (
            SELF | {"pricing": "nodal", "provides_ancillary_services": True},
            {"pricing": "load_zone"},
            "provides_ancillary_services",
        ),
        (
            {"self_limiting_facility": "Yard", "injection_limit_mw": "0"},
            {"injection_limit_mw": None},
            "self_limiting_facility",
        ),
    ],
)
def test_a_limit_has_two_sides(world, allowed, beyond, field):
    assert set(errors(world.api("entity").post("registrations/", BASE | allowed | beyond))) == {
        field
    }
    assert approved(world, **allowed)["status"] == "approved"


def test_leaving_the_load_zone_price_is_one_way(world):
    approved(world, **OPTED_OUT | {"capacity_mw": "9"})
    assert (
        "6.6.3.9(6)"
        in errors(world.api("entity").post("registrations/", BASE | OPTED_OUT))["pricing"]
    )
    approved(world, **OPTED_OUT | {"pricing": "nodal"})
    assert (
        "irrevocable"
        in errors(world.api("entity").post("registrations/", BASE | OPTED_OUT))["pricing"]
    )


def test_the_shares_of_a_split_must_agree_across_owners(world):
    approved(world, **split("60", "40"))
    other = BASE | {"code": "NEW_G2", "qse": "RIVAL"}
    assert "split_shares" in errors(
        world.api("rival").post("registrations/", other | split("50", "50"))
    )
    assert world.api("rival").post("registrations/", other | split("60", "40")).status_code == 201


def test_a_self_limiting_facility_has_one_qse_and_one_set_of_limits(world):
    facility = {"self_limiting_facility": "Yard", "injection_limit_mw": "15"}
    approved(world, **facility)
    second = facility | {"code": "NEW_G2", "injection_limit_mw": "12"}
    assert (
        "3.8.8(1)"
        in errors(world.api("entity").post("registrations/", BASE | second | {"qse": "RIVAL"}))[
            "self_limiting_facility"
        ]
    )
    approved(world, **second)
    assert world.api("entity").read("resources/NEW_G1/")["injection_limit_mw"] == "12"


def test_a_change_of_class_drops_what_belonged_to_the_old_one(world):
    approved(world, **train())
    assert approved(world, kind="storage", storage_mwh="20")["configurations"] == []


def test_an_export_with_tables_in_it_loads_again(world):
    approved(world, **train())
    exported = world.browser("entity").get("/resources/?export=csv").getvalue()
    assert "0 new, 0 changed, 4 unchanged" in world.load(exported, by="entity")


def test_a_file_may_leave_out_details_but_is_not_approved_without_them(world):
    header = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone"
    world.load(f"{header}\nNEW_I1,ALPHA,QALPHA,isolated,gas,20,LZ_WEST", by="entity")
    [request] = world.api("registrar").rows("registrations/?status=submitted")
    refusal = world.api("registrar").step(f"registrations/{request['id']}/", "approve")
    assert (refusal.status_code, "An IGR needs a procedure" in refusal.text) == (409, True)


def test_a_network_is_reminded_once_a_year_and_can_be_read_as_it_was(world, clock):
    approved(world, **SELF)
    api = world.api("entity")
    path = f"private-use-networks/{api.rows('private-use-networks/')[0]['id']}/"
    clock.move_to(central("2027-02-10T09:00"))
    assert api.change(path, equipment_owners="Alpha").json()["update_due_on"] == "2028-02-10"
    assert [
        api.read(f"{path}?as_of={day}")["equipment_owners"] for day in ("2027-02-09", "2027-02-10")
    ] == ["", "Alpha"]
    assert api.rows("private-use-networks/?as_of=2027-01-31") == []
    assert "Works" in world.browser("entity").get("/networks/?as_of=2027-02-09&sort=name").text
    for day, reminders in (("2028-01-10", 0), ("2028-01-11", 1), ("2028-01-12", 1)):
        clock.move_to(central(f"{day}T09:00"))
        world.work()
        assert sum("annual update" in subject for subject in world.notices("entity")) == reminders
