"""The market of the Outage state machine: its equipment, its roles and its clock."""

from collections import Counter
from datetime import datetime, timedelta

from tests.reference import outages as reference
from tests.reference.outages import ALWAYS, NEVER, Equipment
from tests.world import ELEMENT, NOW, central

HOUR = timedelta(hours=1)
HANDOVER = central("2027-02-04T00:00")
LATE_HANDOVER = central("2027-02-11T00:00")
CONTRACT = central("2027-02-11T00:00")
LAST_MOMENT = NOW + timedelta(days=18)
ALL_DAYS = (ALWAYS, NEVER)
REGISTRATIONS = """\
resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,reliability,effective_from
ALPHA_W1,ALPHA,QNEXT,generation,wind,100,LZ_WEST,,2027-02-04
ALPHA_G2,ALPHA,QALPHA,generation,gas,400,LZ_HOUSTON,,2027-01-01
"""
LATER_CONTRACT = """\
resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,reliability,effective_from
ALPHA_G2,ALPHA,QNEXT,generation,gas,400,LZ_HOUSTON,rmr,2027-02-11
"""
OWNERS = {"ALPHA": ALL_DAYS, "QALPHA": ALL_DAYS}


def handed_over(at):
    return {"ALPHA": ALL_DAYS, "QALPHA": (ALWAYS, at), "QNEXT": (at, NEVER)}


EQUIPMENT = [
    Equipment("ALPHA_G1", OWNERS | {"TWIRE": ALL_DAYS}, hsl=200, zone="North"),
    Equipment("ALPHA_R1", OWNERS, hsl=300, zone="South", contract_start=ALWAYS),
    Equipment(
        "ALPHA_G2", handed_over(LATE_HANDOVER), hsl=400, zone="Houston", contract_start=CONTRACT
    ),
    Equipment("ALPHA_W1", handed_over(HANDOVER), hsl=100, zone="West", is_irr=True),
    Equipment("LINE_1", {"TWIRE": ALL_DAYS}),
]
ROLES = {
    "entity": "ALPHA",
    "viewer": "ALPHA",
    "qse": "QALPHA",
    "next_qse": "QNEXT",
    "tsp": "TWIRE",
    "rival": "RIVAL",
    "coordinator": "ERCOT",
    "operator": "ERCOT",
}


def as_json(value):
    if isinstance(value, dict):
        return {name: as_json(each) for name, each in value.items()}
    if isinstance(value, list):
        return [as_json(each) for each in value]
    if isinstance(value, datetime):
        return value.astimezone(reference.CENTRAL).isoformat()
    return value


def instant(text):
    return text and datetime.fromisoformat(text)


def requesters(equipment):
    """The roles that may, on some day, ask for an Outage of the equipment."""
    if equipment.is_element:
        return ["tsp"]
    return [role for role in ("entity", "qse", "next_qse") if ROLES[role] in equipment.terms]


class Market:
    """A client for each role, the reference's Outages, and a count of what was reached."""

    def __init__(self, world, clock):
        world.load(REGISTRATIONS)
        world.load(LATER_CONTRACT)
        world.add_user("next_qse", "QNEXT", "submitter")
        self.clock = clock
        self.clients = {role: world.api(role) for role in ROLES}
        self.clients["tsp"].create("transmission-elements/", ELEMENT)
        self.reached = Counter()
        self.reset()

    def reset(self):
        self.now = NOW
        self.clock.move_to(NOW)
        self.outages = {}
        self.versions = {}
        self.past = {}
        self.past_until = NOW
        self.last_checked = None
        self.log = []

    def reach(self, kind, *names):
        self.reached[kind, *names] += 1
