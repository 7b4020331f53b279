"""Registering, rejecting, commenting, retiring and copying. The clock stands at 2027-02-01."""

from registry.models import Registration, SettlementPoint
from tests.registry.test_applications import GENERATOR, submitted
from tests.registry.test_classes import approved
from tests.registry.test_representation import CHANGE, approve, designate
from tests.registry.test_requests import HEADER, request
from tests.world import errors

__all__ = ["submitted"]


def form(**changes):
    zone = SettlementPoint.objects.get(code="LZ_NORTH").pk
    qse = Registration.objects.filter(code="ALPHA_W1").first().qse_id
    return CHANGE | {"load_zone": zone, "qse": qse, "effective_from": "2027-03-01"} | changes


def test_registering_an_existing_code_is_refused_and_changing_it_keeps_the_rest(world):
    entity = world.api("entity")
    for extra in ({}, {"draft": ""}, {"capacity_mw": "lots"}):
        page = world.browser("entity").post("/registrations/new/", form(**extra))
        assert "already registered ALPHA_G1" in page.context["form"].errors["code"][0]
    assert set(errors(entity.post("registrations/", CHANGE | {"must_be_new": True}))) == {"code"}
    assert "code" in errors(entity.change(request(world, draft=True), code="ALPHA_G1", draft=True))

    made = entity.create("registrations/", CHANGE | {"capacity_mw": "210"})
    assert (made["purpose"], made["tsp"], made["warnings"]) == ("change", "TWIRE", [])
    cleared = entity.change(f"registrations/{made['id']}/", tsp=None).json()
    assert cleared["warnings"] == [
        {"field": "tsp", "message": "This change clears the TSP (TWIRE)."}
    ]
    assert len(entity.rows("registrations/?as_of=2027-02-01&status=submitted")) == 1


def test_a_new_request_does_not_overwrite_what_was_migrated_while_it_waited(world):
    made = world.api("entity").create("registrations/", GENERATOR)
    world.load(f"{HEADER},county\nNEW_G1,ALPHA,QALPHA,generation,gas,50,LZ_WEST,Pecos")
    assert "registered meanwhile" in approve(world, made).text


def test_the_change_form_keeps_the_code_and_takes_the_qse_of_its_day(world):
    designate(world, "RIVAL", "2027-03-01", "rival")
    page = world.browser("entity")
    page.post("/registrations/new/?code=ALPHA_G1", form(code="OTHER", capacity_mw="210"))
    made = Registration.objects.get(status="submitted")
    assert (made.code, made.qse.code, made.capacity_mw) == ("ALPHA_G1", "RIVAL", 210)
    again = page.get("/registrations/new/?code=ALPHA_G1")
    assert again["Location"] == f"/registrations/{made.pk}/edit/"


def test_a_registrar_hears_of_a_request_comments_and_rejects(world):
    path = request(world)
    registrar = world.api("registrar")
    entity = world.api("entity")
    assert world.notices("registrar") == [
        "To review: ALPHA asks to register ALPHA_S1 from 2027-02-01"
    ]
    assert registrar.step(path, "comment", reason="Which bus?").json()["status"] == "submitted"
    entity.step(path, "comment", reason="Bus 2.")
    for who in ("entity", "registrar"):
        assert "New comment on the registration of ALPHA_S1" in world.notices(who)
    assert [each["note"] for each in entity.rows(f"{path}history/")][1:] == [
        "Comment: Which bus?",
        "Comment: Bus 2.",
    ]

    assert "reason" in errors(registrar.step(path, "reject"))
    assert registrar.step(path, "reject", reason="No agreement.").json()["status"] == "rejected"
    assert "The registration of ALPHA_S1 was rejected" in world.notices("entity")
    assert entity.change(path, capacity_mw="5").status_code == 409
    assert registrar.step(path, "approve").status_code == 409
    assert request(world) != path


def test_a_file_of_requests_is_one_notice_and_a_draft_is_none(world):
    request(world, draft=True)
    rows = [f"NEW_G{n},ALPHA,,generation,gas,90,LZ_NORTH" for n in range(3)]
    world.load("\n".join([HEADER, *rows]), by="entity")
    assert world.notices("registrar") == ["To review: ALPHA asks to register or change 3 Resources"]


def test_a_send_back_reason_tops_the_form_that_answers_it(world, submitted):
    for path, who in ((request(world), "entity"), (submitted, "applicant")):
        assert world.api("registrar").step(path, "comment", reason="Soon.").status_code == 200
        world.api("registrar").step(path, "send-back", reason="Sign <page> 3.")
        page = world.browser(who).get(f"/{path}edit/").text
        assert page.index("Sign &lt;page&gt; 3.") < page.index('id="form"')


def test_a_migrated_resource_retires_without_the_details_that_it_lacks(world):
    def service_on(day):
        return entity.read(f"resources/ALPHA_B1/?as_of={day}")["service"]

    world.load(f"{HEADER}\nALPHA_B1,ALPHA,QALPHA,storage,battery,20,LZ_WEST")
    entity = world.api("entity")
    retirement = {"effective_from": "2027-06-01", "reason": "End of life."}
    made = entity.create("resources/ALPHA_B1/retire/", retirement)
    assert (made["purpose"], service_on("2027-06-01")) == ("retire", "operating")
    for query in ("", "?as_of=2027-02-01"):
        table = world.browser("registrar").get(f"/registrations/{query}").context["table"]
        assert [row.get_cell("purpose") for row in table.rows] == ["Retire"]
    assert entity.post("resources/ALPHA_B1/retire/", retirement).status_code == 409
    assert approve(world, made).status_code == 200
    assert [service_on("2027-05-31"), service_on("2027-06-01")] == ["operating", "retired"]
    assert "retired from 2027-06-01" in world.browser("entity").get("/resources/ALPHA_B1/").text

    battery = {"code": "ALPHA_B1", "kind": "storage", "fuel": "battery", "storage_mwh": "40"}
    approved(world, **battery, service="operating", effective_from="2027-06-01")
    assert service_on("2027-06-01") == "operating"


def test_retiring_an_rmr_unit_warns_that_its_contract_ends_and_lists_hide_it(world):
    page = world.browser("entity")
    shown = page.post("/resources/ALPHA_R1/retire/", {"effective_from": "2027-02-01"}, follow=True)
    assert "This change clears the reliability contract" in shown.text
    approve(world, {"id": shown.context["record"].pk})
    assert "ALPHA_R1</a>" not in page.get("/resources/").text
    assert "ALPHA_R1</a>" in page.get("/resources/?scope=all").text


def test_a_copy_is_a_new_resource_without_what_belongs_to_the_first(world):
    first = approved(world, county="Pecos", meters=[{"meter": "M1", "type": "eps"}])
    entity = world.api("entity")
    made = entity.create("resources/NEW_G1/copy/", {"code": "new_g2"})
    assert [made[name] for name in ("code", "status", "purpose", "county", "qse", "meters")] == [
        *("NEW_G2", "draft", "register", "Pecos", "QALPHA", []),
    ]
    assert "code" in errors(entity.post("resources/NEW_G1/copy/", {"code": "ALPHA_G1"}))
    url = f"/registrations/new/?copy={first['id']}"
    initial = world.browser("entity").get(url).context["form"].initial
    assert (initial["code"], initial["county"]) == ("", "Pecos")
    assert world.browser("rival").get(url).status_code == 404


def test_designations_open_on_those_that_still_matter(world, clock):
    designate(world, "RIVAL", "2027-02-02", "rival")
    designate(world, "QALPHA", "2027-02-03", "qse")
    clock.shift(2 * 86_400)
    table = world.browser("entity").get("/designations/").context["table"]
    assert [each.agent.code for each in table.data] == ["QALPHA"]
