"""The demo's Outages: a history, a 12-month plan, and one in every state."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from outages.models import NatureOfWork, Outage, OutageRequest
from outages.services import actuals, decisions, desk, plans, requests
from registry.models import Registration, TransmissionElement
from tieline.demo.companies import COMPANIES
from tieline.demo.market import Market
from tieline.demo.network import UNSAFE_PAIR

DAY = timedelta(days=1)


class Scheduler:
    def __init__(self, market: Market) -> None:
        self.market = market
        fleet = Registration.objects.in_force(market.day(-40)).select_related(
            "resource", "resource_entity"
        )
        self.fleet = {
            each.code: each
            for each in fleet.filter(resource_entity__code__in=COMPANIES).order_by("code")
        }
        self.natures = NatureOfWork.objects.in_bulk()

    def owner(self, code: str) -> Any:
        return self.market.users[self.fleet[code].resource_entity.code]

    def entry(
        self,
        code: str,
        start: datetime,
        days: float,
        nature: str,
        kind: str = "planned",
        available: int = 0,
    ) -> OutageRequest:
        end = start + days * DAY
        if kind == "forced":
            times = OutageRequest(actual_start=start)
        else:
            times = OutageRequest(planned_start=start, latest_end=end + DAY)
        return times | {
            "resource": self.fleet[code].resource,
            "type": kind,
            "reference": f"{code}-{start:%Y%m%d}",
            "planned_end": end,
            "available_mw": Decimal(available),
            "nature_of_work": self.natures[nature],
            "primary_phone": "512-555-0100",
            "alternate_phone": "512-555-0101",
        }

    def submit(
        self, at: datetime, code: str, *entry: Any, draft: bool = False, **options: Any
    ) -> Outage:
        return requests.submit(
            self.entry(code, *entry, **options), draft=draft, actor=self.owner(code), now=at
        )


def build(market: Market) -> None:
    scheduler = Scheduler(market)
    _history(market, scheduler)
    _plans(market, scheduler)
    _this_week(market, scheduler)
    _special_cases(market, scheduler)
    _unsafe_pair(market, scheduler)


def _history(market: Market, scheduler: Scheduler) -> None:
    for code in market.dice.sample(_large_units(scheduler), 18):
        start = market.at(-market.dice.randint(12, 38), 6)
        days = market.dice.randint(1, 7)
        owner = scheduler.owner(code)
        if market.dice.random() < 0.4:
            outage = scheduler.submit(start, code, start, days, "VR", kind="forced")
        else:
            outage = scheduler.submit(start - 30 * DAY, code, start, days, "OV")
            actuals.start(outage, actor=owner, now=start)
        actuals.complete(
            outage, actor=owner, now=start + (days - market.dice.choice([0, 0.25])) * DAY
        )


def _plans(market: Market, scheduler: Scheduler) -> None:
    by_owner: dict[Any, list[OutageRequest]] = {}
    for code in _large_units(scheduler):
        for earliest, latest in ((1, 14), (30, 170), (190, 350)):
            if earliest > 1 or market.dice.random() < 0.4:
                start = market.at(market.dice.randint(earliest, latest), 6)
                nature = market.dice.choice(["OV", "BO", "SE", "CI"])
                entry = scheduler.entry(code, start, market.dice.randint(2, 14), nature)
                entry["reference"] = f"{code}-PLAN-{earliest}"
                by_owner.setdefault(scheduler.owner(code), []).append(entry)
    for owner, entries in by_owner.items():
        is_late = owner.organisation.code == "UNICORN"
        plans.submit(entries, actor=owner, now=market.at(-38 if is_late else -12))


def _large_units(scheduler: Scheduler) -> list[str]:
    return [
        code
        for code, unit in scheduler.fleet.items()
        if unit.kind == "generation"
        and unit.capacity_mw > 50
        and not unit.reliability
        and unit.service == "operating"
    ]


def _this_week(market: Market, scheduler: Scheduler) -> None:
    at = market.at
    ago = market.ago
    submit = scheduler.submit
    staff = market.users["coordinator"]
    submit(at(-20), "ANTLER_G3", at(1, 6), 1, "SE")  # The tube leak calls for a second look at it.
    leak = submit(ago(30), "BURROW_G2", ago(30), 4, "TL", kind="forced")
    tripped = submit(ago(9), "MOONBEAM_G2", ago(9), 3, "TP", kind="forced")
    partly_back = OutageRequest(available_mw=Decimal(80))
    requests.change(tripped, partly_back, actor=scheduler.owner("MOONBEAM_G2"), now=ago(4))
    submit(ago(50), "THICKET_G3", ago(50), 1.5, "FP", kind="forced")
    running = submit(at(-40), "AERIE_G2", at(-6, 6), 10, "OV")
    actuals.start(running, actor=scheduler.owner("AERIE_G2"), now=at(-6, 6))
    submit(at(-20), "RAINBOW_G4", at(1, 7), 9, "NE")
    submit(ago(5), "ANTLER_G3", at(2, 22), 1, "CW", kind="maintenance_2")
    submit(ago(4), "INKWELL_G1", at(12, 6), 2, "CI")

    taken = submit(ago(3), "ANTLER_G1", at(5, 6), 3, "BO")
    desk.assign([taken.pk], staff, actor=staff, now=ago(2))
    desk.save_view("Mine", "assigned=me", actor=staff)
    submit(ago(2), "TALON_G2", at(2, 6), 2, "EX")
    submit(ago(20), "STARDUST_G1", at(6, 8), 1, "OT", available=60)
    submit(ago(26), "FEATHER_G1", at(40, 6), 12, "OV")
    moved = submit(at(-9), "THICKET_G1", at(15, 6), 3, "CI")
    requests.change(
        moved,
        {"planned_start": at(6, 6), "planned_end": at(9, 6)},
        actor=scheduler.owner("THICKET_G1"),
        now=ago(1),
    )

    decisions.approve(submit(at(-2), "ANTLER_G2", at(3, 6), 2, "IP"), actor=staff, now=at(-1))
    reason = "With Burrow 2 forced off, North's reserves would fall below the requirement."
    decisions.reject(
        submit(at(-2), "BURROW_G1", at(2, 6), 4, "FW"), reason=reason, actor=staff, now=ago(22)
    )
    reason = "With that unit off, this one is the only support for the Houston import."
    decisions.withdraw(
        submit(at(-25), "TALON_G4", at(1, 6), 5, "OV"),
        reason=reason,
        cause=leak,
        actor=staff,
        now=ago(8),
    )
    dropped = submit(at(-15), "CLOVER_G1", at(10, 6), 1, "OT")
    requests.cancel(
        dropped, reason="The parts are late.", actor=scheduler.owner("CLOVER_G1"), now=at(-3)
    )
    submit(ago(6), "ANTLER_G4", at(60, 6), 6, "OV", draft=True)


def _special_cases(market: Market, scheduler: Scheduler) -> None:
    at = market.at
    ago = market.ago
    staff = market.users["coordinator"]
    asked = scheduler.submit(ago(22), "ANTLER_G4", at(7, 6), 2, "VR")
    decisions.request_information(
        asked,
        reason="Could this start two days later, after the cold front?",
        actor=staff,
        now=ago(6),
    )

    owner = scheduler.owner("CLOVER_G2")
    weekly = scheduler.entry("CLOVER_G2", at(14, 22), 0.25, "OT", available=50)
    requests.submit(
        weekly | {"repeat_every_days": 7, "occurrences": 4, "group": "Rack inspections"},
        actor=owner,
        now=at(-2),
    )

    owner = scheduler.owner("CASCADE_G1")
    late = scheduler.submit(at(-30), "CASCADE_G1", at(-4, 6), 3, "OV")
    actuals.start(late, actor=owner, now=at(-4, 6))
    extension = scheduler.entry("CASCADE_G1", at(-1, 6), 4, "OV", kind="forced")
    requests.submit(extension | {"type": "unavoidable_extension"}, actor=owner, now=at(-1, 7))

    for code, start, kind in (
        ("ANTLER_BURROW_1", at(20, 7), "planned"),
        ("TALON_AT1", at(2, 7), "maintenance_2"),
    ):
        entry = scheduler.entry("TALON_G1", start, 2, "RW", kind=kind)
        entry |= {
            "resource": None,
            "element": TransmissionElement.objects.get(code=code),
            "reference": "",
        }
        requests.submit(entry, actor=market.users["TDRAGON"], now=ago(7))


def _unsafe_pair(market: Market, scheduler: Scheduler) -> None:
    """One line is approved. The other is harmless alone, but asks for the same days."""

    def request(
        code: str, start: datetime, days: int, *, at: datetime, latest_end: datetime | None = None
    ) -> Outage:
        entry = scheduler.entry("TALON_G1", start, days, "LM")
        element = TransmissionElement.objects.get(code=code)
        entry |= {"resource": None, "element": element, "reference": ""}
        if latest_end:
            entry["latest_end"] = latest_end
        return requests.submit(entry, actor=market.users["TDRAGON"], now=at)

    first, second = UNSAFE_PAIR
    approved = request(first, market.at(16, 7), 4, at=market.at(-6))
    decisions.approve(approved, actor=market.users["coordinator"], now=market.at(-5))
    request(second, market.at(17, 7), 2, at=market.ago(5), latest_end=market.at(23, 7))
