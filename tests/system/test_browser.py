"""The main job in Chromium, against `tieline serve --demo` and its Celery worker."""

import re
from datetime import date, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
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
    entity, registrar = sign_in("entity"), sign_in("registrar")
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


def test_no_page_of_the_demo_is_empty_or_broken(sign_in):
    may_be_empty = {"/tokens/", "/notices/", "/webhooks/", "/feeds/"}
    for role in ("settlement", "coordinator", "entity"):
        page = sign_in(role)
        for url in page.locator("nav a").evaluate_all("links => links.map(a => a.pathname)")[:-1]:
            reply = page.request.get(url)
            assert reply.status == 200, url
            if role != "entity":
                assert url in may_be_empty or '<p class="empty"' not in reply.text(), url
    page.goto("/api/v1/")
    expect(page.get_by_text("/api/v1/applications/").first).to_be_visible(timeout=30_000)


def test_from_a_new_companys_application_to_an_approved_self_serve_generator(sign_in, demo):
    email, password = "founder@walk.example", "a long new password"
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

    desk, registrar = sign_in("qse"), sign_in("registrar")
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

    scheduler, coordinator = sign_in("entity"), sign_in("coordinator")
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
    desk, operator = sign_in("qse"), sign_in("operator")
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


def test_a_refresh_that_is_cut_short_logs_no_error(sign_in):
    page, logged = sign_in("coordinator"), []
    menu(page, "Queue")
    page.wait_for_load_state()
    page.on("console", lambda message: logged.append(message.text))
    aborts = page.evaluate("""() => {
        let aborts = 0;
        document.addEventListener("htmx:sendAbort", () => aborts++);
        htmx.ajax("GET", location.href, {source: "#rows"}).catch(() => {});
        htmx.trigger("#rows", "htmx:abort");
        return aborts;
    }""")
    page.reload()
    assert (aborts, logged) == (1, [])


@pytest.mark.parametrize(
    ("url", "first", "last", "answer"),
    [
        (
            "/outages/new/",
            {"resource": "CLOVER_G1", "planned_start": local(600)},
            ("planned_end", local(601)),
            "It will be accepted",
        ),
        ("/registrations/new/", {"kind": "Generation Resource"}, ("capacity_mw", "40"), "16.5"),
    ],
)
def test_a_change_made_as_a_reply_arrives_is_checked_too(sign_in, url, first, last, answer):
    page = sign_in("entity")
    page.goto(url)
    fill(page, **first)
    page.evaluate(
        """([name, value]) => {
            const form = document.querySelector("#form");
            const change = () => form.dispatchEvent(new Event("change"));
            const changeTheLast = () => { form[name].value = value; change(); };
            document.addEventListener("htmx:beforeSwap", changeTheLast, {once: true});
            change();
        }""",
        last,
    )
    expect(page.locator(".sticky")).to_contain_text(answer)


def test_a_refresh_takes_away_no_press_choice_or_focus(sign_in):
    def refresh(page, source, meanwhile=""):
        page.evaluate(f"""async () => {{
            const done = new Promise(go => document.addEventListener("htmx:afterRequest", go));
            htmx.ajax("GET", location.href, {{source: "{source}"}});
            {meanwhile};
            await done;
        }}""")

    page = sign_in("coordinator")
    page.goto("/outages/queue/")
    refresh(page, "#rows", meanwhile="document.querySelector('#rows tbody input').checked = true")
    assert page.locator("#rows :checked").count() == 1

    page = sign_in("operator")
    page.goto("/instructions/")
    link = page.locator("#rows tbody a").first
    link.focus()
    refresh(page, "#awaited")
    assert page.locator("#rows :focus").count() == 1
    target = link.evaluate("link => link.href")
    link.hover()
    page.mouse.down()
    link.blur()
    link.evaluate("link => link.after(new Comment('the list now differs'))")
    refresh(page, "#awaited")
    page.mouse.up()
    expect(page).to_have_url(target)


def test_axe_finds_nothing_serious_and_nothing_overflows_a_tablet(sign_in):
    """Every page of the menu, and the first record or form that each leads to."""
    seen, found = set(), {}

    def check(page):
        if (kind := re.sub(r"\d+|\?.*", "", page.url)) not in seen:
            seen.add(kind)
            violations = (
                Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
            )
            problems = [
                (each["id"], each["nodes"][0]["html"][:150])
                for each in violations
                if each["impact"] in ("serious", "critical")
            ]
            problems += ["overflows"] * page.evaluate(
                "document.documentElement.scrollWidth > innerWidth"
            )
            found.update({kind: problems} if problems else {})

    check(sign_in())
    for role in ("settlement", "coordinator", "entity"):
        page = sign_in(role)
        page.set_viewport_size({"width": 820, "height": 1100})
        for url in page.locator("nav a").evaluate_all("links => links.map(a => a.pathname)")[:-1]:
            if not any(each.endswith(url) for each in seen if url != "/"):
                page.goto(url)
                check(page)
                onward = page.locator("main tbody a, main .heading a.btn-primary").evaluate_all(
                    "links => links.map(a => a.href)"
                )
                for link in onward[:2]:
                    page.goto(link)
                    check(page)
    assert len(seen) > 60
    assert found == {}


def test_an_outage_and_a_resource_go_from_request_to_approval_by_keyboard_alone(sign_in):
    def tab_to(page, name):
        """`name` is a field's, or the text of a link or button."""
        is_there = """name => {
            const it = document.activeElement;
            return Boolean(it.closest("main")) && [it.name, it.innerText?.trim()].includes(name);
        }"""
        for _ in range(200):
            page.keyboard.press("Tab")
            if page.evaluate(is_there, name):
                return
        raise AssertionError(f"Tab never reached {name}")

    def skip_the_menu(page):
        page.wait_for_load_state()
        if not page.url.endswith("#main"):  # A form's reply keeps the form's anchor.
            page.keyboard.press("Tab")
            page.keyboard.press("Enter")

    def follow(page, *names):
        for name in names:
            tab_to(page, name)
            with page.expect_event("load"):
                page.keyboard.press("Enter")
            skip_the_menu(page)

    def type_in(page, **fields):
        for name, keys in fields.items():
            tab_to(page, name)
            first, *others = keys.split("\t")
            page.keyboard.type(first)
            for part in others:
                page.keyboard.press("Tab")
                page.keyboard.type(part)

    def approve(role, url, link):
        page = sign_in(role)
        page.goto(url)
        skip_the_menu(page)
        follow(page, link, "Approve", "Approve")
        expect(page.locator("h1 .status")).to_have_text("Approved")
        return page

    day, entity = market_time.add_days(market_time.today(), 4), sign_in("entity")
    skip_the_menu(entity)
    follow(entity, "Submit an Outage")
    type_in(entity, resource="WARREN_G1", nature_of_work="Other")
    type_in(entity, planned_start=f"{day:%m%d%Y}\t0600A", planned_end=f"{day:%m%d%Y}\t0200P")
    follow(entity, "Submit")
    outage = approve("coordinator", "/outages/queue/", entity.url.split("/")[-2])
    expect(outage.locator("h1")).to_contain_text("WARREN_G1")
    expect(outage.locator(".heading p")).to_contain_text(re.compile(f"{day} 06:00.*{day} 14:00"))

    entity.goto("/")
    skip_the_menu(entity)
    follow(entity, "Register a Resource")
    type_in(entity, code="KEYS_G1", kind="Generation", fuel="Gas", capacity_mw="40")
    type_in(entity, qse="Pegasus", load_zone="LZ_NORTH")
    follow(entity, "Submit for review")
    approve("registrar", "/registrations/?status=submitted", "KEYS_G1")
