"""No request moves charges to a QSE that has not agreed. The clock stands at 2027-02-01."""

from datetime import date

from accounts.models import Organisation
from accounts.services.organisations import ensure_organisation
from core.access import OrganisationKind
from registry.models import Registration
from tests.registry.test_applications import GENERATOR, acknowledge
from tests.registry.test_classes import SELF, approved, train
from tests.registry.test_requests import HEADER
from tests.world import errors

CHANGE = {"code": "ALPHA_G1", "kind": "generation", "fuel": "gas", "capacity_mw": "200"}
IGR = SELF | {"kind": "isolated", "isolation_procedure": "A relay."}


def qses(code):
    """Each version's first day and QSE."""
    versions = Registration.objects.live().filter(code=code).order_by("effective_from")
    return [(str(each.effective_from), each.qse and each.qse.code) for each in versions]


def refused(world, body, by="entity"):
    return errors(world.api(by).post("registrations/", body))


def approve(world, request):
    return world.api("registrar").step(f"registrations/{request['id']}/", "approve")


def designate(world, agent, day, answered_by):
    world.api("entity").create("designations/", {"agent": agent, "effective_from": day})
    assert acknowledge(world, answered_by).status_code == 200


def ercot_assigns(world, owner, qse, day, codes=("ALPHA_G1",)):
    rows = [f"{code},{owner},{qse},generation,gas,200,LZ_NORTH,{day}" for code in codes]
    world.load("\n".join([f"{HEADER},effective_from", *rows]))


def test_a_migrated_entity_cannot_name_another_qse_by_any_route(world):
    for body in (CHANGE, GENERATOR):
        for day in ("2021-06-15", "2027-02-01", "2027-06-01"):
            assert set(refused(world, body | {"qse": "RIVAL", "effective_from": day})) == {"qse"}
        row = f"{body['code']},ALPHA,RIVAL,generation,gas,200,LZ_NORTH"
        assert world.refusal(f"{HEADER}\n{row}", by="entity")[0][1] == "qse"

    entity = world.api("entity")
    draft = entity.create("registrations/", CHANGE | {"qse": "RIVAL", "draft": True})
    assert "qse" in errors(entity.step(f"registrations/{draft['id']}/", "submit"))
    assert "qse" in errors(entity.change(f"registrations/{draft['id']}/", qse="RIVAL"))

    rival = Organisation.objects.get(code="RIVAL").pk
    form = GENERATOR | {"qse": rival, "effective_from": "2027-02-01"}
    assert "qse" in world.browser("entity").post("/registrations/new/", form).context["form"].errors


def test_a_request_stored_with_another_qse_cannot_be_approved(world):
    request = world.api("entity").create("registrations/", CHANGE)
    Registration.objects.filter(pk=request["id"]).update(
        qse=Organisation.objects.get(code="RIVAL"), effective_from=date(2021, 6, 15)
    )
    assert approve(world, request).status_code == 409
    assert qses("ALPHA_G1") == [("2010-12-01", "QALPHA")]


def test_a_resource_cannot_drop_its_qse_by_becoming_an_igr(world):
    made = approved(world, **CHANGE | IGR | {"qse": None, "tsp": "TWIRE"})
    assert (made["kind"], made["qse"]) == ("isolated", "QALPHA")


def test_the_new_qse_gets_no_day_before_its_designation(world, clock):
    designate(world, "RIVAL", "2027-02-02", "rival")
    clock.shift(10 * 86_400)
    for body in (CHANGE, GENERATOR):
        assert "qse" in refused(world, body | {"qse": "RIVAL", "effective_from": "2027-02-01"})
        assert "qse" in refused(world, body | {"qse": "QALPHA", "effective_from": "2027-02-02"})
    for body in (CHANGE | {"capacity_mw": "210"}, GENERATOR):
        request = world.api("entity").create(
            "registrations/", body | {"effective_from": "2027-01-01"}
        )
        assert approve(world, request).status_code == 200
        assert qses(body["code"])[-2:] == [("2027-01-01", "QALPHA"), ("2027-02-02", "RIVAL")]


def test_a_request_follows_a_designation_that_is_acknowledged_while_it_waits(world):
    request = world.api("entity").create(
        "registrations/", GENERATOR | {"effective_from": "2027-04-01"}
    )
    assert request["qse"] == "QALPHA"
    designate(world, "RIVAL", "2027-03-01", "rival")
    assert approve(world, request).json()["qse"] == "RIVAL"


def test_backdating_cannot_bring_back_a_qse_that_ercot_replaced(world):
    ercot_assigns(world, "ALPHA", "RIVAL", "2026-06-01", ("ALPHA_G1", "ALPHA_W1", "ALPHA_R1"))
    assert "qse" in refused(world, GENERATOR | {"qse": "QALPHA", "effective_from": "2026-05-01"})


def test_neither_owner_reaches_into_the_days_of_the_other(world):
    ercot_assigns(world, "RIVAL", "RIVAL", "2027-06-01")
    ensure_organisation("QOTHER", OrganisationKind.QSE)
    world.add_user("other", "QOTHER", "submitter")
    designate(world, "QOTHER", "2027-03-01", "other")
    assert qses("ALPHA_G1")[1:] == [("2027-03-01", "QOTHER"), ("2027-06-01", "RIVAL")]
    backdated = CHANGE | {"effective_from": "2027-05-31"}
    assert "only from 2027-06-01" in refused(world, backdated, by="rival")["effective_from"]


def test_a_new_company_needs_a_designation_which_can_start_today(world):
    ensure_organisation("NEWCO", OrganisationKind.RESOURCE_ENTITY)
    world.add_user("entity2", "NEWCO", "submitter")
    body = GENERATOR | {"qse": "QALPHA"}
    assert "has not agreed" in refused(world, body, by="entity2")["qse"]
    world.api("entity2").create(
        "designations/", {"agent": "QALPHA", "effective_from": "2027-02-01"}
    )
    assert acknowledge(world, "qse").json()["effective_from"] == "2027-02-01"
    made = world.api("entity2").create("registrations/", body | {"effective_from": "2027-01-01"})
    assert "only since 2027-02-01" in made["warnings"][-1]["message"]
    assert "NEWCO asks to register NEW_G1 from 2027-01-01" in world.notices("qse")


def test_a_tsp_never_takes_the_place_of_a_generators_qse(world):
    ensure_organisation("NEWCO", OrganisationKind.RESOURCE_ENTITY)
    world.add_user("entity2", "NEWCO", "submitter")
    api = world.api("entity2")
    api.create("designations/", {"agent": "QALPHA", "effective_from": "2027-02-01"})
    acknowledge(world, "qse")
    request = api.create("registrations/", GENERATOR)
    api.create("designations/", {"agent": "TWIRE", "effective_from": "2027-03-01"})
    acknowledge(world, "tsp")
    assert "a TSP can represent only IGRs" in approve(world, request).text


def test_an_election_cannot_be_backdated_but_a_fact_can_be_corrected(world):
    approved(world, **SELF, effective_from="2027-01-01")
    body = GENERATOR | SELF | {"capacity_mw": "10", "effective_from": "2027-01-31"}
    assert "cannot be backdated" in refused(world, body | {"pricing": "nodal"})["effective_from"]
    made = world.api("entity").create("registrations/", body | {"load_zone": "LZ_NORTH"})
    assert made["warnings"][0]["message"].endswith("Charges depend on what it changes: Load Zone.")
    assert approve(world, made).status_code == 200
    assert approved(world, **SELF, pricing="nodal")["pricing"] == "nodal"


def test_a_configuration_cannot_take_the_name_of_a_rivals_unit(world):
    body = GENERATOR | train(code="rival_g1")
    assert set(refused(world, body)) == {"configurations"}
    approved(world, **train())
    assert set(refused(world, GENERATOR | {"code": "NEW_G1_1"}, by="rival")) == {"code"}


def bodies(world, name):
    return " ".join(notice.body for notice in world.users[name].notices.all())


def test_an_igr_needs_its_tsps_acknowledgment_and_is_not_backdated_onto_it(world, clock):
    body = GENERATOR | IGR | {"capacity_mw": "10", "tsp": "TWIRE"}
    backdated = refused(world, body | {"effective_from": "2027-01-31"})
    assert "cannot be backdated" in backdated["effective_from"]
    request = world.api("entity").create("registrations/", body)
    assert "needs your acknowledgment" in bodies(world, "tsp")

    clock.shift(3 * 86_400)  # The wait for a registrar is no backdating.
    path = f"registrations/{request['id']}/"
    page = world.browser("registrar").get(f"/{path}approve/")
    assert "How the TSP acknowledged" in page.text
    version = {"version": page.context["view"].version}
    blank = world.browser("registrar").post(f"/{path}approve/", version)
    assert "Say how TWIRE acknowledged" in blank.text
    assert "did not say how TWIRE acknowledged" in approve(world, request).json()["review_reason"]
    assert "The registration of NEW_G1 is approved" in world.notices("tsp")

    correction = {"code": "NEW_G1", "county": "Travis", "effective_from": "2027-02-02"}
    again = world.api("entity").create("registrations/", correction)
    assert approve(world, again).status_code == 200


def test_a_stored_request_that_is_backdated_onto_a_tsp_cannot_be_approved(world):
    body = GENERATOR | IGR | {"capacity_mw": "10", "tsp": "TWIRE"}
    request = world.api("entity").create("registrations/", body)
    Registration.objects.filter(pk=request["id"]).update(effective_from=date(2015, 1, 1))
    assert "cannot be backdated" in approve(world, request).text


def test_a_qse_that_was_left_hears_of_a_new_unit_that_settles_to_it(world, clock):
    designate(world, "RIVAL", "2027-02-02", "rival")
    clock.shift(10 * 86_400)
    past = {"effective_from": "2027-01-01"}
    change = world.api("entity").create("registrations/", CHANGE | past)
    assert "left QALPHA" not in str(change["warnings"])
    request = world.api("entity").create("registrations/", GENERATOR | past)
    page = world.browser("registrar").get(f"/registrations/{request['id']}/approve/")
    assert "left QALPHA on 2027-02-02, but QALPHA would be settled" in page.text
    told = "settles NEW_G1 to you from 2027-01-01"
    assert bodies(world, "qse").count(told) == 1
    approve(world, request)
    assert bodies(world, "qse").count(told) == 2


def test_an_incoming_qse_reads_no_earlier_value_in_a_warning(world):
    approved(world, **CHANGE, county="Travis")
    designate(world, "RIVAL", "2027-06-01", "rival")
    body = CHANGE | {"capacity_mw": "777", "county": "", "effective_from": "2027-07-01"}
    path = f"registrations/{world.api('entity').create('registrations/', body)['id']}/"
    for reader in ("entity", "registrar"):
        warned = {each["field"] for each in world.api(reader).read(path)["warnings"]}
        assert {"capacity_mw", "county"} <= warned
    assert world.api("rival").read(path)["warnings"] == []
    assert "Travis" not in world.browser("rival").get(f"/{path}").text


def test_one_approval_is_listed_once_though_a_designation_splits_it(world):
    designate(world, "RIVAL", "2027-06-01", "rival")
    approve(world, world.api("entity").create("registrations/", GENERATOR))
    assert len(qses("NEW_G1")) == 2
    registrar = world.browser("registrar")
    assert registrar.get("/").text.count(">NEW_G1</a>") == 1
    assert len(registrar.get("/registrations/").context["table"].rows) == 1
