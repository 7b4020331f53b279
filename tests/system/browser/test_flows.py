"""The main jobs in Chromium, against `tieline serve --demo` and its Celery worker."""

from datetime import date, timedelta

from playwright.sync_api import expect

from core import market_time
from tests.system.browsing import fill, local, menu, press, upload
from tests.world import meter, outage_body, prices

DAY = date(2024, 11, 3)  # The long day, before any of the demo's Resources.


def register(page, code, kind, **more):
    page.goto("/")
    press(page, "Register a Resource")
    fill(page, code=code, kind=kind, fuel="Gas", capacity_mw="40", load_zone="LZ_NORTH")
    fill(page, effective_from=str(DAY), **more)
    press(page, "Submit for review")


def review(page, code, decision, reason=""):
    page.goto("/registrations/?status=submitted")
    press(page, code)
    press(page, decision)
    fill(page, reason=reason)
    press(page, decision)


def test_register_schedule_approve_and_settle(sign_in, demo):
    entity = sign_in("entity")
    registrar = sign_in("registrar")
    qse = {"qse": "Pegasus Scheduling (demo)"}
    private = {"private_use_network": "Walk Works", "puct_registration": "24-001"}
    register(entity, "WALK_G1", "Generation Resource", **qse)
    register(entity, "WALK_S1", "Self-Serve Generator", **qse, **private)
    register(
        entity,
        "WALK_I1",
        "Isolated Generation Resource",
        tsp="Dragon Transmission (demo)",
        **private,
    )
    expect(entity.get_by_text("An IGR needs a procedure").last).to_be_visible()
    fill(entity, isolation_procedure="A relay.")
    press(entity, "Submit for review")
    review(registrar, "WALK_I1", "Send back", "Say which relay.")
    entity.goto("/")
    press(entity, "WALK_I1")
    expect(entity.locator("#sent-back")).to_contain_text("Say which relay.")
    press(entity, "Fix and resubmit")
    fill(entity, isolation_procedure="Reverse-power relay 32R opens the tie.")
    press(entity, "Submit for review")
    for code in ("WALK_G1", "WALK_S1", "WALK_I1"):
        review(registrar, code, "Approve")
        expect(registrar.locator("h1 .status")).to_have_text("Approved")

    token = demo.run("token", "--org", "JACKALOPE", "--role", "submitter").stdout.strip()
    bearer = {"Authorization": f"Bearer {token}"}
    hour = market_time.hour_start(market_time.now())
    starts = [hour + timedelta(days) for days in (500, 3, 6)]
    plan = {"outages": [outage_body(start, hours=5, resource="WALK_G1") for start in starts]}
    far, near, other = entity.request.post(
        "/api/v1/outage-plans/", data=plan, headers=bearer
    ).json()["outages"]
    assert [each["status"] for each in (far, near, other)] == ["accepted", "received", "received"]
    coordinator = sign_in("coordinator")
    for outage, decision in ((near, "Approve"), (other, "Reject")):
        menu(coordinator, "Queue")
        press(coordinator, str(outage["id"]))
        press(coordinator, decision)
        fill(coordinator, reason="Reserves were studied.")
        press(coordinator, decision)
    entity.goto(f"/outages/{other['id']}/")
    expect(entity.locator("h1 .status")).to_have_text("Rejected")
    expect(entity.locator("#decision")).to_contain_text("3.1.6(2)(b)")
    expect(entity.locator(".history")).to_contain_text("Outage coordinator (ERCOT)")

    analyst = sign_in("settlement")
    upload(analyst, prices(DAY, LZ=20, LZEW="20.01"))
    upload(entity, meter(DAY, "WALK_S1", "2.5"))
    analyst.goto("/proposals/?q=WALK_S1")
    analyst.locator("tbody a").first.click()
    press(analyst, "Accept")
    fill(analyst, reason="It matches the meter's own record.")
    press(analyst, "Accept")
    expect(analyst.locator("h1 .status")).to_have_text("Accepted")
    analyst.goto("/")
    press(analyst, "Start a run")
    fill(analyst, first_day=str(DAY), last_day=str(DAY))
    press(analyst, "Settle")
    expect(analyst.locator("#live .card-header .status")).to_have_text("Succeeded")
    jobs = entity.request.get("/api/v1/jobs/", headers=bearer).json()["results"]
    assert jobs[0]["ran_on"].startswith("celery@")
    desk = sign_in("qse")
    desk.goto(f"/statements/?last_day={DAY}")
    press(desk, str(DAY))
    expect(desk.locator("#total")).to_have_text("-$5,003.00")  # 100 intervals of $50.03
    press(desk, "RTEIAMT at LZ_NORTH")
    press(desk, "-$50.03")
    expect(desk.locator(".formula").last).to_contain_text("= -50.025")

    menu(coordinator, "Outage capacity")
    fill(
        coordinator,
        start=market_time.iso(market_time.hour_start(starts[0]))[:13] + ":00",
        hours="24",
        zone="North",
    )
    press(coordinator, "Apply")
    expect(coordinator.locator("#peak")).to_have_text("40 MW")
    expect(coordinator.locator("svg.chart")).to_be_visible()


def test_from_a_new_companys_application_to_an_approved_self_serve_generator(sign_in, demo):
    email = "founder@walk.example"
    password = "a long new password"
    page = sign_in()
    page.get_by_role("link", name="Apply as a Resource Entity").click()
    fill(page, company="Walk Refining", name="Founder", email=email)
    press(page, "Begin the application")
    page.goto(demo.mailed_link(email))
    fill(page, new_password1=password)
    press(page, "Save and sign in")
    expect(page.locator("h1")).to_have_text("Walk Refining")
    expect(page.get_by_role("link", name="Resources", exact=True)).to_have_count(0)
    press(page, "Walk Refining")
    press(page, "Edit")
    fill(
        page,
        duns="123456789",
        address="1 Road",
        qse="Pegasus Scheduling (demo)",
        accepts_responsibility=True,
    )
    for role in ("Authorized Representative", "24x7 contact", "User Security Administrator"):
        page.locator("[name=contacts-role]").last.select_option(role)
        for name, value in (("name", "Founder"), ("email", email), ("phone", "512-555-0100")):
            page.locator(f"[name=contacts-{name}]").last.fill(value)
        press(page, "Add a row")
    press(page, "Save")
    press(page, "Attach a file")
    page.get_by_label("File").set_input_files(
        {"name": "mpa.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    )
    press(page, "Attach")
    press(page, "Submit")
    press(page, "Submit")

    desk = sign_in("qse")
    registrar = sign_in("registrar")
    for step in ("QPEGASUS for Walk Refining", "Acknowledge", "Acknowledge"):
        press(desk, step)
    for step in ("Walk Refining", "Approve", "Approve"):
        press(registrar, step)

    page.goto("/")
    press(page, "Register a Resource")
    fill(page, code="REFINE_G1", kind="Self-Serve Generator", fuel="Gas", capacity_mw="24")
    fill(
        page,
        load_zone="LZ_HOUSTON",
        puct_registration="26-001",
        private_use_network="Refinery",
        county="Harris",
    )
    expect(page.locator("#obligations")).to_contain_text("The annual list")
    expect(page.locator("#obligations")).to_contain_text("At the Load Zone price")
    press(page, "Submit for review")
    review(registrar, "REFINE_G1", "Approve")
    menu(page, "Resources")
    expect(page.locator("tbody")).to_contain_text("QPEGASUS")


def test_a_scheduler_checks_and_submits_and_a_coordinator_asks_and_decides_in_bulk(sign_in):

    scheduler = sign_in("entity")
    coordinator = sign_in("coordinator")
    menu(coordinator, "Queue")
    press(scheduler, "Submit an Outage")
    fill(
        scheduler,
        resource="CLOVER_G1",
        planned_start=local(5),
        planned_end=local(6),
        reference="WALK",
    )
    expect(scheduler.locator("#check")).to_contain_text("It will wait for a coordinator")
    expect(scheduler.locator("#check")).to_contain_text("The margin is lowest")
    press(scheduler, "Use this window")
    expect(scheduler.locator("[name=planned_start]")).not_to_have_value(local(5))
    fill(scheduler, planned_start=local(5), planned_end=local(6), nature_of_work="Other (OT)")
    press(scheduler, "Submit")
    number = scheduler.url.split("/")[-2]

    press(coordinator, number)  # It appears without a reload.
    expect(coordinator.locator("#margin")).to_contain_text("without it")
    press(coordinator, "Ask a question")
    fill(coordinator, reason="Which racks?")
    press(coordinator, "Ask a question")
    scheduler.reload()
    press(scheduler, "Answer")
    fill(scheduler, reason="All of them.")
    press(scheduler, "Add a note")
    menu(coordinator, "Queue")
    coordinator.get_by_label(f"Select Outage {number}:").check()
    press(coordinator, "Approve selected")
    scheduler.get_by_role("link", name="Notices").click()
    expect(scheduler.locator("tbody tr").first).to_contain_text("Approved")
    menu(scheduler, "Timeline")
    scheduler.locator(f'.gantt a[href="/outages/{number}/"] rect').click()
    expect(scheduler.locator("h1 .status")).to_have_text("Approved")


def test_an_instruction_appears_by_itself_and_is_acknowledged(sign_in):
    desk = sign_in("qse")
    operator = sign_in("operator")
    menu(desk, "Dispatch Instructions")
    press(operator, "Issue an instruction")
    fill(
        operator,
        resource="INKWELL_G1",
        action="Move to a level",
        current_state="9 MW",
        target_mw="5",
        complete_by=local(1),
    )
    press(operator, "Issue")
    expect(operator.get_by_text("only once market remedies are exhausted").last).to_be_visible()
    fill(operator, remedies_exhausted=True)
    press(operator, "Issue")
    expect(desk.get_by_role("timer")).to_contain_text("s to acknowledge")
    expect(desk.locator("#awaited")).to_contain_text("INKWELL_G1: Move to a level, 5 MW")
    press(desk, "Acknowledge")
    expect(operator.locator("#live")).to_contain_text("Received by")
