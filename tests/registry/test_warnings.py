"""Implausible values are accepted, and shown to the sender and the reviewer."""

from datetime import date
from decimal import Decimal

import pytest

from registry.models import Registration, SettlementPoint, Station
from registry.rules.plausibility import of_resource
from tests.world import DG_SITE, ELEMENT

BATTERY = {
    "code": "ODD_B1",
    "kind": "storage",
    "fuel": "coal",
    "capacity_mw": "100",
    "storage_mwh": "1",
    "charging_mw": "5000",
    "settlement_point": "NOWHERE_RN",
    "load_zone": "LZ_WEST",
    "forecast_zone": "Houston",
}
SAID = {
    "fuel": "rarely runs on coal",
    "storage_mwh": "At 100 MW, 1 MWh lasts under 15 minutes",
    "charging_mw": "charges at 5,000 MW",
    "forecast_zone": "LZ_WEST is usually in West",
    "settlement_point": "NOWHERE_RN is not a known Settlement Point",
}
TEST = {"resource": "ALPHA_G1", "kind": "capability", "tested_on": "2027-01-05", "net_mw": "190"}


def fields(record):
    return [each["field"] for each in record["warnings"]]


def unsaid(page):
    return [words for words in SAID.values() if words not in page]


def test_the_coal_fired_battery_is_questioned_everywhere(world):
    typed = BATTERY | {"load_zone": SettlementPoint.objects.get(code="LZ_WEST").pk}
    assert unsaid(world.browser("entity").post("/registrations/obligations/", typed).text) == []

    made = world.api("entity").create("registrations/", BATTERY)
    assert fields(made) == list(SAID)
    page = f"/registrations/{made['id']}/"
    for who, url in (("entity", page), ("registrar", page), ("registrar", f"{page}approve/")):
        assert unsaid(world.browser(who).get(url).text) == []
    assert world.users["registrar"].notices.get().body == "Check 5 warnings before you decide."

    def file(code):
        row = {"resource": code, "resource_entity": "ALPHA", "qse": "QALPHA"} | BATTERY
        del row["code"]
        return f"{','.join(row)}\n{','.join(row.values())}"

    outcome = world.load(file("ODD_B2"), by="entity")
    assert (unsaid(outcome), "Check row 2 (ODD_B2)" in outcome) == ([], True)
    # ERCOT's own file creates the node.
    assert unsaid(world.load(file("ODD_B3"))) == [SAID["settlement_point"]]


@pytest.mark.parametrize(
    ("field", "usual", "odd"),
    [
        ("storage_mwh", "25", "24.9"),
        ("storage_mwh", "2400", "2401"),
        ("charging_mw", "125", "126"),
        ("capacity_mw", "600", "601"),
        ("summer_hsl_mw", "50", "49"),
        ("voltage_kv", "138", "183"),
        ("droop", "0.02", "0.005"),
    ],
)
def test_a_limit_has_two_sides(field, usual, odd):
    def warned(value):
        values = {"capacity_mw": Decimal(100), field: Decimal(value)}
        unit = Registration(kind="storage", fuel="battery", **values)
        return [each.field for each in of_resource(unit, today=date(2027, 2, 1))]

    assert (warned(usual), warned(odd)) == ([], [field])


def test_the_other_records_warn_in_the_form_on_the_page_and_in_the_api(world):
    Station.objects.bulk_create(
        Station(code=code, load_zone=SettlementPoint.objects.get(code="LZ_NORTH"))
        for code in ("ALPHA", "BETA")
    )
    odd_site = {"capacity_kw": "0.008", "fuel": "nuclear", "in_service": "2072-01-01"}
    odd_line = {"voltage_kv": "354", "to_station": "ALPHA", "forecast_zone": "West"}
    for who, endpoint, pages, usual, odd in (
        ("dsp", "dg-sites", "dg-sites", DG_SITE, odd_site),
        ("tsp", "transmission-elements", "elements", ELEMENT, odd_line),
        ("entity", "resource-tests", "tests", TEST, {"net_mw": "1900"}),
        ("entity", "private-use-networks", "networks", {"name": "A"}, {"most_load_mw": "9500"}),
    ):
        api = world.api(who)
        browser = world.browser(who)
        made = api.create(f"{endpoint}/", usual)
        assert made["warnings"] == []
        changed = api.change(f"{endpoint}/{made['id']}/", **odd).json()
        assert fields(changed) == list(odd)
        assert fields(api.rows(f"{endpoint}/?as_of=2072-01-01")[0]) == list(odd)

        first = changed["warnings"][0]["message"]
        assert first in world.browser("registrar").get(f"/{pages}/{made['id']}/").text
        resource = Registration.objects.get(code="ALPHA_G1").resource_id
        typed = usual | odd | ({"resource": resource} if "resource" in usual else {})
        assert first in browser.post(f"/{pages}/new/?preview", typed).text
        assert browser.post(f"/{pages}/new/?preview", {}).text.strip() == ""
        assert len(api.rows(f"{endpoint}/")) == 1


def test_a_file_spells_out_twenty_warnings_and_counts_the_rest(world):
    rows = [f"S{n},DPOLE,LZ_WEST,1500,solar,2026-01-01" for n in range(23)]
    header = "site,provider,load_zone,capacity_kw,fuel,in_service"
    outcome = world.load("\n".join([header, *rows]), by="dsp")
    assert outcome.count("above the DG threshold of 1,000 kW") == 20
    assert outcome.endswith("3 more warnings.")
