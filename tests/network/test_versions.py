"""Loading network models, their dates, and their pages."""

import gzip
import re
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from network import selectors
from network.engine.placing import HEIGHT, WIDTH
from network.models import BusLocation, NetworkModel
from tests.core.files.packaging import zipped
from tests.network.cases import EXAMPLE, out
from tests.network.generated import raw_case
from tests.world import errors

STRONGER = EXAMPLE.replace("250,280", "400,440")
COORDINATES = "bus,lat,lon\n1,33,-98\n2,33,-100\n3,31,-98\n4,31,-98\n"


def screened(world, **asked):
    return world.api("coordinator").get("reports/network-screen/", asked)


def test_a_case_is_told_by_its_contents_however_it_is_sent(world):
    assert "nothing was stored" in world.load(EXAMPLE, "case.raw", dry_run=True)
    assert not NetworkModel.objects.exists()
    file = SimpleUploadedFile("export.txt", EXAMPLE.encode("utf-16"))
    world.api("coordinator").post("uploads/", {"file": file}, format="multipart")
    world.finish()
    [stored] = world.api("tsp").rows("network-models/")
    assert (stored["bus_count"], stored["element_count"], stored["load_mw"]) == (5, 6, "300")
    assert "1 unchanged" in world.load(gzip.compress(EXAMPLE.encode()), "case.raw.gz")
    world.load(zipped({"places.csv": COORDINATES, "case.raw": STRONGER}), "model.zip")
    assert (NetworkModel.objects.count(), BusLocation.objects.count()) == (2, 4)


def test_a_bad_case_stores_nothing_and_names_every_fault(world):
    broken = EXAMPLE.replace("0.010,0.05", "0.010,0").replace("5,'1',1,1,1,40", "6,'1',1,1,1,40")
    assert [row for row, _, _ in world.refusal(broken, "case.raw")] == [12, 23]
    [(_, _, message)] = world.refusal(EXAMPLE.replace(",1,1,100,", ",1,0,100,"), "case.raw")
    assert "No unit" in message
    [(_, _, message)] = world.refusal(EXAMPLE, "case.raw", by="tsp")
    assert "may not load or change a network model" in message
    assert not NetworkModel.objects.exists()


def test_each_day_has_the_model_of_its_date_until_that_is_withdrawn(world, model):
    stamps = [selectors.stamp()]
    assert "in force from 2027-06-01" in world.load(STRONGER, "summer_2027-06-01.raw")
    summer = selectors.latest_model()
    stamps.append(selectors.stamp())
    days = [date(2027, 1, 31), date(2027, 2, 1), date(2027, 5, 31), date(2027, 6, 1)]
    assert [selectors.model_in_force(day) for day in days] == [None, model, model, summer]
    assert screened(world, request="1-3-1").json()["tables"][0]["rows"] == []
    assert len(screened(world, request="1-3-1", day="2027-05-31").json()["tables"][0]["rows"]) == 2

    staff = world.api("coordinator")
    assert staff.change(f"network-models/{summer.pk}/", is_withdrawn=True).status_code == 200
    assert selectors.model_in_force(days[-1]) == selectors.latest_model() == model
    assert len({*stamps, selectors.stamp()}) == 3
    last = staff.rows(f"network-models/{summer.pk}/history/")[-1]
    assert last["changes"] == [{"field": "is_withdrawn", "old": "No", "new": "Yes"}]


def test_the_report_refuses_what_it_cannot_study(world):
    assert "No network model" in errors(screened(world, request="1-2-1"))["day"]
    world.load(EXAMPLE.replace("0,0,0,0,0,1,1,0,1,1\n0 /", "0,0,0,0,0,0,1,0,1,1\n0 /"), "case.raw")
    assert "Name the branches" in errors(screened(world))["request"]
    refused = errors(screened(world, request="1-9-1", out="ALPHA_G1"))
    assert "no branch or unit 1-9-1" in refused["request"] and "not mapped" in refused["out"]
    assert "not a derate" in errors(screened(world, request="1-2-1=5"))["request"]
    assert "4-5-1 changes nothing" in screened(world, request="4-5-1").json()["paragraphs"][-1]
    [short] = screened(world, request="1-1=5").json()["tables"][0]["rows"]
    assert short[:4] == ["capacity_short", "", "", "5"]


def test_the_models_page_screens_and_draws_and_names_stay_text(world):
    world.load(EXAMPLE.replace("'YUCCA'", "'<b>Y'"), "case.raw")
    address = NetworkModel.objects.get().get_absolute_url()
    browser = world.browser("tsp")
    page = html.fromstring(browser.get(address, {"request": "1-3-1", "out": "1-3-2"}).text)
    words = " ".join(page.text_content().split())
    assert "2-3-1 (<b>Y to ELM) carries 300.0 MW, 120% of its 250 MW rating" in words
    assert "Schematic of the nearby network" in words and not page.xpath("//main//b")
    assert {"Requested", "Out", "120%"} <= set(page.xpath("//svg//text/text()"))
    assert "No bus, branch, unit or Load matches ASH" in browser.get(address, {"find": "ASH"}).text
    assert (
        "1-2,Unit,PECAN,345,150.00" in browser.get(address, {"export": "csv"}).getvalue().decode()
    )


def test_a_map_has_north_up_and_parts_the_buses_of_a_station(world, model):
    world.load(COORDINATES)
    drawing = selectors.drawing(model, branches=["1-2-1"])
    at = {each.bus.number: each for each in drawing.buses}
    assert drawing.is_map and at[2].x < at[1].x and at[1].y < at[3].y
    assert abs(at[3].x - at[4].x) + abs(at[3].y - at[4].y) > 40
    [(_, column, _)] = world.refusal("bus,latitude,longitude\n1,-98,33\n")
    assert column == "latitude"


def test_a_drawing_holds_what_it_is_about_within_its_frame(world):
    world.load(raw_case(2, 35), "case.raw")
    model = NetworkModel.objects.get()
    case = selectors.case_of(model)
    name = next(name for name in case.elements if name.endswith("W0"))
    findings = selectors.screener(model).screen(out(name)).findings
    drawing = selectors.drawing(model, request=out(name), findings=findings)
    assert len(drawing.buses) < len(case.buses)
    tagged = {each.name for each in drawing.branches if each.tag == "Requested"}
    assert tagged == {f"{name}:{winding}" for winding in (1, 2, 3)}
    assert all(0 < each.x < WIDTH and 0 < each.y < HEIGHT for each in drawing.buses)
    assert all(re.fullmatch(r"[MQ\d ]+", each.path) for each in drawing.branches)
