"""Says what would happen to a request, without storing it."""

from dataclasses import dataclass
from datetime import datetime

from accounts.models import User
from outages.models import Outage
from outages.rules.decisions import NPRR1108_SECTION
from outages.rules.terms import Status
from outages.selectors import daily_limit, neighbours
from outages.selectors.impact import Impact, impact
from outages.services.intake import BLANK, Intake, Values, check_change

MAX_OVERLAPS = 20


@dataclass(frozen=True)
class Preview:
    outage: Outage
    overlaps: list[Outage]
    impact: Impact


def preview(
    given: Values, *, actor: User, now: datetime, replacing: Outage | None = None
) -> Preview:
    """Raises what submitting would raise. Only overlaps that the actor may see are listed."""
    intake = Intake([given], actor=actor, now=now)
    if replacing and replacing.status != Status.DRAFT:
        values = replacing.as_asked() | {name: given[name] for name in given.keys() & BLANK.keys()}
        values = intake.with_defaults(values)
        check_change(replacing, values).raise_if_any()
        intake.check(values, replacing).raise_if_any()
        outage = replacing.preview({})
        if values != replacing.as_asked():
            outage = intake.change(outage, values, given.get("available_from"))
        outage = outage.requested
    else:
        values = intake.complete(given)
        intake.check(values, replacing).raise_if_any()
        outage = intake.receive(values, replacing and replacing.preview({}))
    if outage.answer_due_at and (excess := daily_limit.excess(outage)):
        outage.findings = [*outage.findings, {"section": NPRR1108_SECTION, "reason": excess}]
    others = neighbours.overlapping(outage).visible_to(actor)
    nearby = others.filter(neighbours.same_station(outage) | neighbours.same_zone(outage))
    return Preview(outage, list(nearby[:MAX_OVERLAPS]), impact(outage, now=now))
