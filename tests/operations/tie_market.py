"""Short ways to list a DC Tie, and to send and read e-Tags."""

from datetime import date

from core.rulebook.models import RuleChange
from tests.world import NOW

# The day after the tests' clock.
DAY = date(2027, 2, 2)
POINT = {
    "code": "PRESIDIO",
    "direction": "from_ercot",
    "load_zone": "LZ_WEST",
    "esi_id": "1001",
    "qse": "QALPHA",
    "is_for_settlement": True,
    "has_interval_meter": True,
}
USE = {"point": "PRESIDIO", "mw": "5", "starts_at": f"{DAY}T08:00", "description": "Line work."}


def list_tie(world, code="DC_E", mw=600, **details):
    tie = world.api("operator").create("dc-ties/", {"code": code, **details})
    return tie, add_limit(world, "capacity", tie=code, import_mw=mw, export_mw=mw)


def add_limit(world, kind, tie="DC_E", **values):
    body = {"kind": kind, "tie": tie, "starts_at": "2020-01-01T00:00"} | values
    return world.api("operator").create("dc-tie-limits/", body)


def block(mw, start="10:00", end="11:00"):
    return {"start": start, "end": end, "mw": str(mw)}


def tag_body(code, mw, direction="import", day=DAY, **values):
    profile = mw if isinstance(mw, list) else [block(mw)]
    body = {"code": code, "tie": "DC_E", "direction": direction, "operating_day": str(day)}
    return body | {"profile": profile} | values


def send(world, *args, by="qse", **values):
    return world.api(by).create("e-tags/", tag_body(*args, **values))


def path(tag):
    return f"e-tags/{tag['id']}/"


def notice_body(**values):
    return {
        "cause": "outage",
        "tie": "DC_E",
        "direction": "import",
        "starts_at": f"{DAY}T10:00",
        "ends_at": f"{DAY}T11:00",
        "description": "A converter is out.",
    } | values


def finals(world):
    """The MW of each approved e-Tag's blocks."""
    rows = world.api("operator").rows("e-tags/?status=approved")
    return {tag["code"]: [each["mw"] for each in tag["final"]] for tag in rows}


def switch_on(world, revision):
    RuleChange.objects.create(
        rule=revision,
        effective_from=date(2021, 1, 1),
        value=1,
        reason="For a test.",
        made_by=world.system,
        made_at=NOW,
    )
