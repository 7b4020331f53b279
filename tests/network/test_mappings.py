"""Mapping Resources and Transmission Elements to the model."""

from datetime import date

import pytest

from network import selectors
from network.engine.terms import NOTHING_OUT
from network.models import Mapping
from registry.models import Resource, TransmissionElement
from tests.network.cases import EXAMPLE, out
from tests.world import ELEMENT, errors

HEADER = "resource,element,model_equipment,share_percent\n"


def placed(model, code):
    return selectors.Placements(model).of_resource(Resource.objects.get(code=code).pk)


def unmapped(world, who="coordinator"):
    [table] = world.api(who).read("reports/network-unmapped/")["tables"]
    return {row[0] or row[1]: row[-1] for row in table["rows"]}


def test_a_file_maps_by_the_models_own_spelling_and_its_export_loads_again(world, model):
    element = world.api("tsp").create("transmission-elements/", ELEMENT)
    before = selectors.stamp()
    world.load(HEADER + 'ALPHA_G1,,"1-1; 1-2",\n,LINE_1,3-1-2,\nALPHA_W1,,,\n', by="coordinator")
    assert selectors.stamp() != before
    assert selectors.Placements(model).of_element(element["id"]).out() == out("1-3-2")
    # Its two units are of 200 and 150 MW.
    derates = placed(model, "ALPHA_G1").out(70).derates
    assert {each.unit: each.available_mw for each in derates} == {"1-1": 40, "1-2": 30}
    assert unmapped(world).keys() == {"ALPHA_W1", "ALPHA_R1", "RIVAL_G1"}

    before = selectors.stamp()
    exported = world.browser("coordinator").get("/network-mappings/", {"export": "csv"})
    assert "0 new, 0 changed, 2 unchanged" in world.load(exported.getvalue())
    assert selectors.stamp() == before


def test_a_bad_file_names_every_row_and_stores_none(world, model):
    rows = "ALPHA_G1,,1-1,\nNOBODY,,1-1,\nALPHA_W1,,1-2-1,\n,,1-1,\nALPHA_R1,,2-1,0\n"
    assert [(row, column) for row, column, _ in world.refusal(HEADER + rows)] == [
        (3, "resource"),
        (4, "model_equipment"),
        (5, "resource"),
        (6, "share_percent"),
    ]
    assert not Mapping.objects.exists()


def test_what_a_model_lacks_is_never_studied(world, model):
    world.load(HEADER + 'ALPHA_G1,,"1-1,1-2",\nALPHA_W1,,2-1,\n')
    changed = EXAMPLE.replace("1,'2',100.0", "1,'B',100.0").replace(
        "110,0,1,0,0,1,1", "110,0,1,0,0,1,0"
    )
    assert "lacks the equipment of 1 mapping" in world.load(changed, "case.raw")
    newer = selectors.model_in_force(date(2027, 2, 1))
    assert placed(model, "ALPHA_G1").is_mapped and placed(newer, "ALPHA_G1").out() == NOTHING_OUT
    assert "lacks" in unmapped(world)["ALPHA_G1"]
    assert "already has it out of service" in placed(newer, "ALPHA_W1").not_studied
    assert "No network model" in placed(None, "ALPHA_W1").not_studied


def test_what_the_case_itself_islands_is_never_studied(world, model):
    element = world.api("tsp").create("transmission-elements/", ELEMENT)
    world.load(HEADER + ",LINE_1,4-5-1,\n")
    # Without its one transformer, buses 4 and 5 are an island.
    world.load(EXAMPLE.replace("'ELM AUTO',1,", "'ELM AUTO',0,"), "case.raw")
    newer = selectors.model_in_force(date(2027, 2, 1))
    assert selectors.Placements(model).of_element(element["id"]).not_studied == ""
    assert "cut off" in selectors.Placements(newer).of_element(element["id"]).not_studied


def test_a_load_resource_is_mapped_to_its_load(world, model):
    world.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone\n"
        "ALPHA_L1,ALPHA,QALPHA,load,other,20,LZ_NORTH\n"
    )
    [(_, _, message)] = world.refusal(HEADER + "ALPHA_L1,,1-1,\n")
    assert message == "The network model has no Load 1-1."
    world.load(HEADER + "ALPHA_L1,,5-1,\n")
    assert "part of a Load" in placed(model, "ALPHA_L1").not_studied


def test_staff_map_on_a_page_and_a_tsp_sees_only_its_own(world, model):
    rival = Resource.objects.get(code="RIVAL_G1")
    form = {"resource": rival.pk, "model_equipment": "9-1", "share_percent": "50"}
    browser = world.browser("coordinator")
    assert "has no unit 9-1" in browser.post("/network-mappings/new/", form).text
    saved = browser.post("/network-mappings/new/", form | {"model_equipment": "2-1"}, follow=True)
    assert "Mapping of RIVAL_G1" in saved.text and placed(model, "RIVAL_G1").share == 0.5
    staff = world.api("coordinator")
    again = staff.post("network-mappings/", {"resource": "RIVAL_G1", "model_equipment": "1-1"})
    assert "already has a mapping" in errors(again)["resource"]

    assert "2-1" in browser.get("/network-mappings/", {"as_of": "2027-02-01", "q": "rival"}).text
    assert world.api("tsp").rows("network-mappings/") == []
    assert unmapped(world, "tsp").keys() == {"ALPHA_G1"}
    assert "RIVAL_G1" not in world.browser("tsp").get(model.get_absolute_url()).text
    staff.change(f"network-mappings/{Mapping.objects.get().pk}/", model_equipment="")
    assert "RIVAL_G1" in unmapped(world)


def test_a_tsp_creates_elements_from_the_model_all_or_none(world, model):
    def create(names):
        body = {"model_equipment": names, "forecast_zone": "North"}
        return world.api("tsp").post("network-mappings/create-elements/", body)

    assert "1-9-1" in errors(create("1-3-2, 1-9-1"))["model_equipment"]
    assert not TransmissionElement.objects.exists()
    assert [each["model_equipment"] for each in create("3-1-2, 3-4-1").json()] == ["1-3-2", "3-4-1"]
    fields = ("code", "kind", "voltage_kv", "station", "to_station", "owner__code")
    assert list(TransmissionElement.objects.values_list(*fields)) == [
        ("ELM_ELM_138_1", "transformer", 345, "ELM", "", "TWIRE"),
        ("PECAN_ELM_2", "line", 345, "PECAN", "ELM", "TWIRE"),
    ]
    assert "already a Transmission Element" in errors(create("1-3-2"))["model_equipment"]
    assert any("created 2 Transmission Elements" in each for each in world.notices("coordinator"))


@pytest.mark.usefixtures("model")
def test_each_loss_at_a_private_use_network_is_screened(world):
    world.load(
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,private_use_network\n"
        "MILL_G1,ALPHA,QALPHA,generation,gas,200,LZ_NORTH,Mill\n"
        "MILL_G2,ALPHA,QALPHA,generation,gas,20,LZ_NORTH,Mill\n"
    )
    world.load(HEADER + "MILL_G1,,1-1,\n")
    [table] = world.api("operator").read("reports/private-use-losses/?name=mill")["tables"]
    results = {(lost, result) for lost, result, _ in table["rows"]}
    assert {
        ("MILL_G1", "Capacity short"),
        ("MILL_G2", "Not studied"),
        ("1-3-1", "New N-1 overload"),
    } <= results
