"""Model Loads and rollover plans, from a TSP's submission to the screen (3.10.7.2(6) and (9))."""

from network import selectors
from registry.models import SettlementPoint
from tests.network.cases import MODEL_LOAD, out
from tests.world import errors

[CONNECTION] = MODEL_LOAD["load_connections"]
[PLAN] = MODEL_LOAD["rollover_plans"]


def islanded_mw(model):
    [finding] = selectors.screener(model).screen(out("4-5-1")).findings
    return finding.mw


def test_the_screen_follows_a_plan_only_while_it_is_approved(world, model):
    tsp, staff = world.api("tsp"), world.api("coordinator")
    path = f"model-loads/{tsp.create('model-loads/', MODEL_LOAD)['id']}/"
    assert islanded_mw(model) == 40
    assert "Model Loads to review" in world.browser("coordinator").get("/").text
    before = selectors.stamp()
    assert staff.step(path, "approve").json()["status"] == "approved"
    assert islanded_mw(model) == 10 and selectors.stamp() != before
    assert "Model Load OAK_LD1 was approved" in world.notices("tsp")
    assert staff.step(path, "approve").status_code == 409

    assert tsp.change(path, rollover_plans=[PLAN]).json()["status"] == "approved"
    changed = tsp.change(path, rollover_plans=[PLAN | {"percent": "50"}])
    assert changed.json()["status"] == "submitted" and islanded_mw(model) == 40
    assert "reason" in errors(staff.step(path, "send-back"))
    staff.step(path, "approve")
    assert islanded_mw(model) == 20
    tsp.step(path, "retire")
    assert islanded_mw(model) == 40


def test_every_fault_is_named_with_its_row(world, model):
    def refused(**changes):
        return errors(world.api("tsp").post("model-loads/", MODEL_LOAD | changes))

    elsewhere = CONNECTION | {"name": "Oak 2", "load_zone": "lz_west"}
    found = refused(load_connections=[CONNECTION, elsewhere], rollover_plans=[PLAN | {"to_bus": 9}])
    assert found["load_connections"].startswith("Row 2, Load Zone: ")
    assert found["rollover_plans"] == "Row 1, To bus: The network model has no bus 9."
    assert (
        "more than 100%"
        in refused(rollover_plans=[PLAN, PLAN | {"primary": "4-5-1"}])["rollover_plans"]
    )
    assert "no Load 2-1" in refused(model_equipment="2-1")["model_equipment"]
    assert "Name the Load" in refused(model_equipment="")["model_equipment"]


def test_one_load_of_the_model_is_one_model_load(world, model):
    tsp, staff = world.api("tsp"), world.api("coordinator")
    first, second = (tsp.create("model-loads/", MODEL_LOAD | {"code": code}) for code in "AB")
    assert staff.step(f"model-loads/{first['id']}/", "approve").status_code == 200
    assert staff.step(f"model-loads/{second['id']}/", "approve").status_code == 409


def test_a_tsp_submits_on_a_page_and_another_tsp_cannot_see_it(world, model):
    form = {
        "code": "oak_ld1",
        "load_zone": SettlementPoint.objects.get(code="LZ_NORTH").pk,
        "model_equipment": "5-1",
        **{
            f"load_connections-{name}": cell
            for name, cell in (CONNECTION | {"peak_mw": ""}).items()
        },
        **{f"rollover_plans-{name}": cell for name, cell in PLAN.items()},
    }
    page = world.browser("tsp").post("/model-loads/new/", form, follow=True)
    assert "In review" in page.text and "Loss of voltage" in page.text
    world.load(
        "resource,resource_entity,qse,tsp,kind,fuel,capacity_mw,load_zone\n"
        "FAR_G1,RIVAL,RIVAL,TOTHER,generation,gas,20,LZ_WEST\n"
    )
    past = world.browser("tsp").get("/model-loads/", {"as_of": "2027-02-01", "q": "oak"})
    assert "OAK_LD1" in past.text
    world.add_user("other", "TOTHER", "submitter")
    assert world.browser("other").get(page.request["PATH_INFO"]).status_code == 404
    assert world.api("other").rows("model-loads/") == []
