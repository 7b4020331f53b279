import pytest

from registry.models import Registration
from tests.world import errors

BODY = {
    "code": "alpha_s1",
    "kind": "self_serve",
    "fuel": "gas",
    "capacity_mw": "25.5",
    "load_zone": "LZ_HOUSTON",
    "qse": "QALPHA",
    "private_use_network": "Alpha Works",
    "puct_registration": "20-123",
}
HEADER = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone"


def request(world, by="entity", **changes):
    return f"registrations/{world.api(by).create('registrations/', BODY | changes)['id']}/"


def test_a_resource_exists_only_once_it_is_approved(world):
    path = request(world)
    assert world.api("entity").get("resources/ALPHA_S1/").status_code == 404
    assert world.api("registrar").step(path, "approve").json()["status"] == "approved"
    resource = world.api("qse").read("resources/ALPHA_S1/")
    assert (resource["capacity_mw"], resource["pricing"]) == ("25.5", "load_zone")
    assert resource["resource_entity"] == "ALPHA"


def test_a_request_is_sent_back_with_a_reason_and_fixed(world):
    path = request(world)
    registrar = world.api("registrar")
    entity = world.api("entity")
    assert "reason" in errors(registrar.step(path, "send-back"))
    registrar.step(path, "send-back", reason="Check the capacity.")
    assert entity.read(path)["review_reason"] == "Check the capacity."
    assert registrar.step(path, "approve").status_code == 409
    assert entity.change(path, capacity_mw="24").json()["status"] == "submitted"
    history = entity.rows(f"{path}history/")
    assert [each["actor"] for each in history] == [
        "Entity (ALPHA)",
        "Registrar (ERCOT)",
        "Entity (ALPHA)",
    ]
    assert history[-1]["changes"] == [{"field": "capacity_mw", "old": "25.5", "new": "24"}]


@pytest.mark.parametrize(
    ("changes", "fields"),
    [
        (
            {"puct_registration": "", "qse": None, "fuel": "wood"},
            {"puct_registration", "qse", "fuel"},
        ),
        ({"kind": "isolated", "qse": None}, {"qse", "isolation_procedure"}),
        ({"kind": "generation", "pricing": "load_zone"}, {"pricing", "puct_registration"}),
        ({"code": "RIVAL_G1"}, {"code"}),
        ({"code": "A B", "capacity_mw": "-1"}, {"code", "capacity_mw"}),
        ({"qse": "TWIRE", "load_zone": "DC_E"}, {"qse", "load_zone"}),
        ({"summer_hsl_mw": "25.6"}, {"summer_hsl_mw"}),
    ],
)
def test_every_problem_is_named_at_once(world, changes, fields):
    assert set(errors(world.api("entity").post("registrations/", BODY | changes))) == fields


def test_an_igr_may_name_its_tsp_which_then_acts_for_it(world):
    path = request(world, kind="isolated", qse=None, tsp="TWIRE", isolation_procedure="Relay")
    world.api("registrar").step(path, "approve", reason="TWIRE agreed by letter.")
    assert world.outage("2027-03-01T06:00", resource="ALPHA_S1", by="tsp")["status"] == "accepted"


def test_the_first_of_two_requests_for_a_code_gets_it(world):
    ours = request(world)
    theirs = request(world, by="rival", qse="RIVAL")
    assert world.api("registrar").step(theirs, "approve").status_code == 200
    assert world.api("registrar").step(ours, "approve").status_code == 409


def test_a_draft_is_seen_only_by_its_owner(world):
    path = request(world, draft=True, puct_registration="")
    assert [world.api(who).get(path).status_code for who in ("viewer", "qse", "registrar")] == [
        200,
        404,
        404,
    ]
    assert "puct_registration" in errors(world.api("entity").step(path, "submit"))


def test_a_change_holds_from_its_day_and_through_later_versions(world):
    world.load(
        f"{HEADER},effective_from\nALPHA_G1,ALPHA,RIVAL,generation,gas,200,LZ_NORTH,2027-06-01"
    )
    body = {"code": "ALPHA_G1", "kind": "generation", "fuel": "gas", "capacity_mw": "210"}
    made = world.api("entity").create("registrations/", body | {"effective_from": "2027-03-01"})
    world.api("registrar").step(f"registrations/{made['id']}/", "approve")
    found = [
        world.api("entity").read(f"resources/ALPHA_G1/?as_of={day}")
        for day in ("2027-02-28", "2027-03-01", "2027-06-01")
    ]
    assert [(each["capacity_mw"], each["qse"]) for each in found] == [
        ("200", "QALPHA"),
        ("210", "QALPHA"),
        ("210", "RIVAL"),
    ]


def test_a_participants_file_becomes_requests(world):
    rows = f"{HEADER}\nALPHA_G1,ALPHA,QALPHA,generation,gas,200,LZ_NORTH"
    rows += "\nALPHA_G2,ALPHA,QALPHA,generation,NG,90,North"
    assert "1 new, 0 changed, 1 unchanged" in world.load(rows, by="entity")
    assert "0 new, 0 changed, 2 unchanged" in world.load(rows, by="entity")
    assert [
        each["code"] for each in world.api("registrar").rows("registrations/?status=submitted")
    ] == ["ALPHA_G2"]
    assert {column for _, column, _ in world.refusal(rows, by="rival")} == {"resource_entity"}


def test_a_file_that_changes_a_class_gives_it_that_classs_pricing(world):
    world.load(f"{HEADER}\nALPHA_G1,ALPHA,QALPHA,self_serve,gas,200,LZ_NORTH")
    assert world.api("entity").read("resources/ALPHA_G1/")["pricing"] == "load_zone"


def test_a_refused_file_creates_no_organization(world):
    rows = f"{HEADER}\nNEW_G1,NEW,QNEW,generation,gas,5,LZ_WEST"
    rows += "\nNEW_G2,NEW,ERCOT,generation,gas,5,LZ_WEST"
    assert [(row, column) for row, column, _ in world.refusal(rows)] == [(3, "qse")]
    assert world.api("entity").get("organisations/NEW/").status_code == 404


def test_one_file_may_give_a_new_resource_several_versions(world):
    header = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,effective_from"
    rows = [
        f"ALPHA_G7,ALPHA,QALPHA,generation,gas,{mw},LZ_NORTH,{year}-01-01"
        for mw, year in ((70, 2022), (50, 2020), (60, 2021), (70, 2023))
    ]
    assert "1 new, 2 changed, 1 unchanged" in world.load("\n".join([header, *rows]))
    versions = Registration.objects.live().filter(code="ALPHA_G7").order_by("effective_from")
    ends = [(each.capacity_mw, each.effective_to and each.effective_to.year) for each in versions]
    assert ends == [(50, 2021), (60, 2022), (70, None)]


def test_new_resources_load_in_a_fixed_number_of_queries(world, django_assert_max_num_queries):
    header = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,settlement_point"
    rows = [f"U{n},ALPHA,QALPHA,generation,gas,50,LZ_NORTH,NODE_{n}" for n in range(60)]
    with django_assert_max_num_queries(59):
        world.load("\n".join([header, *rows]))
    assert Registration.objects.get(code="U7").versions.count() == 1


def test_a_change_by_api_need_give_only_what_changes(world):
    body = {"code": "alpha_g1", "county": "Travis", "effective_from": "2027-03-01"}
    made = world.api("entity").create("registrations/", body)
    assert (made["county"], made["fuel"], made["capacity_mw"]) == ("Travis", "gas", "200")
    for code in ("NEW_G9", "RIVAL_G1"):
        refusal = errors(world.api("entity").post("registrations/", body | {"code": code}))
        assert {"kind", "fuel", "capacity_mw"} <= set(refusal)


def test_a_retirement_lists_the_outages_that_it_then_cancels(world):
    kept = world.outage("2027-03-31T06:00")["id"]
    lost = world.outage("2027-04-10T06:00")["id"]
    assert (
        "2 Outages still to start"
        in world.browser("entity").get("/resources/ALPHA_G1/retire/").text
    )
    made = world.api("entity").create(
        "resources/ALPHA_G1/retire/", {"effective_from": "2027-04-01"}
    )
    path = f"registrations/{made['id']}/"
    for address in (f"/{path}", f"/{path}approve/"):
        page = world.browser("registrar").get(address).text
        assert "Approval cancels 1 Outage" in page
        assert f'"/outages/{lost}/"' in page
    world.api("registrar").step(path, "approve")
    statuses = [world.api("entity").read(f"outages/{each}/")["status"] for each in (kept, lost)]
    assert statuses == ["accepted", "cancelled"]
    assert "The retirement of ALPHA_G1 is approved" in world.notices("entity")
