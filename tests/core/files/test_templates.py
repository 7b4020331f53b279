"""The Files page offers each layout's template, and each loads again."""

import html
import re

from core.files.examples import examples
from tests.core.files.samples import sender
from tests.world import central


def test_every_template_on_the_page_loads_as_its_layout(world):
    offered = {}
    for person in ("registrar", "coordinator", "operator", "settlement", "entity", "qse"):
        browser = world.browser(person)
        for link in re.findall(r'href="(/files/template/[^"]+)"', browser.get("/files/new/").text):
            offered[link.partition("=")[2]] = browser.get(html.unescape(link))
    assert offered.keys() == {example.name for example in examples()}
    for example in examples():
        download = offered[example.name]
        name = example.path.name
        assert download["Content-Disposition"] == f'attachment; filename="{name}"'
        upload = world.upload(download.content, name, by=sender(world, example))
        assert (upload.layout, upload.problems) == (example.layout.title, [])


def test_a_template_is_only_ever_a_layouts(world):
    reply = world.browser("entity").get("/files/template/?layout=../pyproject.toml")
    assert reply.url == "/files/new/"


def test_the_page_says_which_files_must_name_their_resource(world):
    page = world.browser("settlement").get("/files/new/").text
    assert "SCED Time Stamp, Resource Name (or fill in Resource), Telemetered" in page
    assert "meter data, SCED runs or SCED limits" in page


def test_the_plan_template_still_loads_years_from_now(world, clock):
    offered = {example.name: example for example in examples()}
    world.load(offered["resources"].template())
    clock.move_to(central("2033-10-20T12:00"))
    plan = offered["outage-plan"]
    world.load(plan.template(), by=sender(world, plan))
    outages = world.api("pecan").rows("outages/")
    assert [(each["status"], each["warnings"]) for each in outages] == [("accepted", [])] * 2
