"""BLT Points and their uses (6.5.9.5), and the shares of Load shed (6.5.9.4(9))."""

from accounts.services.organisations import ensure_organisation
from core.access import OrganisationKind
from tests.operations.tie_market import DAY, POINT, USE
from tests.world import PLAIN_DAY, errors, prices, quantities

USES = "block-load-transfers/"


def register(world, **changes):
    return f"blt-points/{world.api('tsp').create('blt-points/', POINT | changes)['id']}/"


def test_a_point_must_meet_each_condition(world):
    tsp = world.api("tsp")
    register(world, loop="river")
    refused = [
        ("is_behind_retail_meter", {"is_behind_retail_meter": True}),
        ("has_interval_meter", {"has_interval_meter": False}),
        ("is_for_settlement", {"is_for_settlement": False}),
        ("loop", {"loop": "River", "esi_id": "1002"}),
        ("load_zone", {"load_zone": "DC_E"}),
        ("qse", {"qse": None}),
        ("code", {"code": "presidio"}),
    ]
    for field, changes in refused:
        assert errors(tsp.post("blt-points/", POINT | {"code": "B"} | changes)).keys() == {field}
    register(world, code="B", loop="river")
    register(world, code="C", is_in_noie=True, is_for_settlement=False, has_interval_meter=False)


def test_a_use_needs_an_approved_point_and_its_own_approval_or_an_order(world):
    tsp = world.api("tsp")
    operator = world.api("operator")
    point = register(world)
    assert "has not approved" in errors(tsp.post(USES, USE))["point"]
    operator.step(point, "approve")
    use = f"{USES}{tsp.create(USES, USE)['id']}/"
    assert tsp.change(point, esi_id="1002").json()["status"] == "requested"
    assert operator.step(use, "approve").status_code == 409
    operator.step(point, "approve")
    assert operator.step(use, "approve").json()["status"] == "approved"
    assert "Block Load Transfer at PRESIDIO was approved" in world.notices("tsp")
    assert tsp.change(use, mw="50").status_code == 409
    later = USE | {"starts_at": f"{DAY}T12:00", "government_order": "Order 1"}
    assert errors(tsp.post(USES, later)).keys() == {"starts_at"}
    assert tsp.step(use, "end", ended_at=f"{DAY}T12:00").status_code == 200
    assert errors(tsp.step(use, "end", ended_at=f"{DAY}T13:00")).keys() == {"ended_at"}
    assert tsp.create(USES, later)["status"] == "ordered"


def test_energy_at_an_unregistered_point_settles_with_a_note(world):
    world.api("operator").step(register(world), "approve")
    world.load(prices(PLAIN_DAY, "LZ_WEST", LZ=10, LZEW=10))
    header, *rows = quantities(PLAIN_DAY, point="LZ_WEST", BLTR=1, VEEPBLTP=0).splitlines()
    rows = [f"{row},{point}" for point in ("PRESIDIO", "UNKNOWN") for row in rows]
    world.load("\n".join([f"{header},blt_point", *rows]))
    statement = world.settle(PLAIN_DAY).statements.get()
    assert [line.total for line in statement.lines.filter(charge="BLTRAMT")] == [-960, -960]
    page = world.browser("qse").get(statement.get_absolute_url()).text
    assert "UNKNOWN is not an approved" in page and "PRESIDIO is not" not in page


def test_1000_mw_of_load_shed_is_429_357_and_214(world):
    operator = world.api("operator")
    for code, mw in (("TBIG", 30_000), ("TWIRE", 25_000), ("TSMALL", 15_000)):
        ensure_organisation(code, OrganisationKind.TSP)
        operator.create("tsp-peaks/", {"tsp": code, "peak_year": 2026, "mw": mw})
    operator.create("tsp-peaks/", {"tsp": "TSMALL", "peak_year": 2027, "mw": 90_000})

    def shed(client):
        rows = client.read("reports/load-shed/?mw=1000")["tables"][0]["rows"]
        return {tsp: mw for tsp, _, _, mw in rows}

    assert shed(operator) == {"TBIG": "429", "TWIRE": "357", "TSMALL": "214"}
    assert shed(world.api("tsp")) == {"TWIRE": "357"}
