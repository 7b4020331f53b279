"""A page that refreshes or checks itself loses nothing that its reader is doing."""

import pytest
from playwright.sync_api import expect

from tests.system.browsing import fill, local, menu


def test_a_refresh_that_is_cut_short_logs_no_error(sign_in):
    page = sign_in("coordinator")
    logged = []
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
