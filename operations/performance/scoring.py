"""GREDP and CLREDP for an Operating Day: each Resource, IRR Group and DSR Portfolio (8.1.1.4.1)."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from django.db.models import Q
from numpy.typing import NDArray

from accounts.models import Organisation
from core.rulebook.catalog import NPRR588
from core.rulebook.services import Rulebook
from operations.models import TelemetryDay
from operations.performance.averages import Averages, Unit, averages
from operations.performance.exclusions import Exclusions
from operations.rules import criteria
from operations.rules.criteria import FLAG, Scores, flag_where
from operations.rules.ramp import Floats
from registry.models import Registration
from registry.rules import classes
from registry.rules.terms import Fuel, Kind, Service

FORMULAS = {
    criteria.GENERATION: ("ATG − AEPFR", "ABP + ARI"),
    criteria.IRR: ("ATG − AEPFR", "ABP + ARI"),
    criteria.LOAD: ("ATPC + AEPFR", "ABP − ARI"),
    criteria.PORTFOLIO: (
        "ATG − DBPOS + Purchase − Sale − ARRDDSRLR − ANSDDSRLR − AEPFR",
        "ATDSRL + ARI",
    ),
}
OUT_OF_PLAY = FLAG["not_released"] | FLAG["in_portfolio"]
IDLE_MW = 0.5
Terms = dict[str, Floats]


@dataclass(frozen=True)
class Subject:
    """A scored Resource, IRR Group or DSR Portfolio.

    `members` and `terms` are there only when it has just been computed.
    """

    name: str
    kind: str
    qse_id: int | None
    entity_id: int | None
    scores: Scores
    members: list[Unit] = field(default_factory=list)
    terms: Terms = field(default_factory=dict)


def score_day(day: date, *, qses: Q | None = None) -> list[Subject]:
    """The day's scores. A Resource has them if it, or a member of its group, sent telemetry."""
    registered = (
        Registration.objects.in_force(day)
        .exclude(kind=Kind.LOAD)
        .filter(qses or Q())
        .order_by("code")
    )
    heard = set(
        TelemetryDay.objects.filter(operating_day=day).values_list("resource", flat=True).distinct()
    )
    groups_all_irrs = Rulebook().on(day).in_force(NPRR588)
    groups = defaultdict(list)
    for unit in map(Unit._make, registered.values_list(*Unit._fields)):
        # One that is retired, mothballed or not yet built owes no telemetry.
        takes_part = unit.service == Service.OPERATING or unit.resource_id in heard
        if takes_part and classes.is_in_markets(kind=unit.kind, pricing=unit.pricing):
            is_grouped = bool(unit.irr_group) and (groups_all_irrs or unit.fuel == Fuel.WIND)
            name = unit.irr_group if is_grouped else unit.code
            groups[name, is_grouped, unit.qse_id].append(unit)
    wanted = {
        key: units
        for key, units in groups.items()
        if any(unit.resource_id in heard for unit in units)
    }
    found = {
        each.unit: each
        for each in averages(day, [unit for units in wanted.values() for unit in units])
    }
    exclusions = Exclusions(day)
    for each in found.values():
        each.flags[:] |= exclusions.of(each)
    for units in wanted.values():
        if len(units) > 1:
            for unit in units:
                _leave_out_if_absent(found[unit], exclusions.out_of_service(unit))
    subjects = [
        _resources(name, [found[unit] for unit in units]) for (name, _, _), units in wanted.items()
    ]
    return [*subjects, *_portfolios(list(found.values()), exclusions)]


def _leave_out_if_absent(member: Averages, is_out: NDArray[np.bool_]) -> None:
    """Mark a member that is silent while out of service as Off-Line, and not as lacking data."""
    is_silent = ((member.flags & FLAG["lacking"]) != 0) & ~(np.abs(member.atg) > IDLE_MW)
    member.flags[is_out & is_silent] = FLAG["not_released"]


def _totaler(
    members: list[Averages], counts: list[NDArray[np.bool_]]
) -> Callable[[Callable[[Averages], Floats]], Floats]:
    """A function that adds up a term over the members, each in the intervals where it counts."""
    return lambda term: np.sum(
        [np.where(count, term(each), 0) for each, count in zip(members, counts, strict=True)],
        axis=0,
    )


def _finished(
    delivered: Floats, instructed: Floats, flags: NDArray[np.int64], needed: Floats
) -> Scores:
    is_in_play = (flags & OUT_OF_PLAY) == 0
    flags = flags | flag_where("released", is_in_play & ((flags & FLAG["lacking"]) == 0))
    flags |= flag_where("lacking", is_in_play & np.isnan(delivered + instructed + needed))
    # A derate cannot explain too much output, whether its own or another member's.
    is_short = np.round(delivered - instructed, 6) <= 0
    flags[is_short & ((flags & FLAG["held_by_derate"]) != 0)] |= FLAG["entered_derate"]
    return Scores.of(
        np.where(flags & (OUT_OF_PLAY | FLAG["lacking"]), np.nan, delivered), instructed, flags
    )


def _resources(name: str, members: list[Averages]) -> Subject:
    """The scores of one Resource, or of a group as the sum of its On-Line members."""
    one = members[0]
    unit = one.unit
    flags = one.flags
    atg = one.atg
    aepfr = one.aepfr
    abp = one.abp
    ari = one.ari
    lsl = one.others["lsl"]
    if len(members) > 1:
        counts = [
            ((each.flags & FLAG["not_released"]) == 0) | (np.abs(each.atg) > IDLE_MW)
            for each in members
        ]
        total = _totaler(members, counts)
        atg = total(lambda each: each.atg)
        aepfr = total(lambda each: each.aepfr)
        abp = total(lambda each: each.abp)
        ari = total(lambda each: each.ari)
        lsl = total(lambda each: each.others["lsl"])
        all_flags = [each.flags for each in members]
        flags = (
            np.bitwise_or.reduce(all_flags) & ~FLAG["not_released"]
            | np.bitwise_and.reduce(all_flags) & FLAG["not_released"]
        )
    if unit.kind == Kind.CONTROLLABLE_LOAD:
        kind = criteria.LOAD
        terms = {"ATPC": atg}
        scores = _finished(atg + aepfr, abp - ari, flags, lsl)
    else:
        kind = (
            criteria.IRR
            if classes.is_irr(fuel=unit.fuel, run_of_river=unit.run_of_river)
            else criteria.GENERATION
        )
        terms = {"ATG": atg}
        flags = flags | flag_where("below_lsl", lsl - abp > 5e-7)
        scores = _finished(atg - aepfr, abp + ari, flags, lsl)
    owners = {each.unit.resource_entity_id for each in members}
    terms |= {"AEPFR": aepfr, "ABP": abp, "ARI": ari}
    return Subject(
        name,
        kind,
        unit.qse_id,
        owners.pop() if len(owners) == 1 else None,
        scores,
        [each.unit for each in members],
        terms,
    )


def _portfolios(units: list[Averages], exclusions: Exclusions) -> Iterator[Subject]:
    by_qse = defaultdict(list)
    for each in units:
        if each.unit.qse_id and (each.flags & FLAG["in_portfolio"]).any():
            by_qse[each.unit.qse_id].append(each)
    codes = dict(Organisation.objects.filter(pk__in=by_qse).values_list("id", "code"))
    for qse, members in by_qse.items():
        yield _portfolio(f"{codes[qse]} DSR Portfolio", members, exclusions)


def _portfolio(name: str, members: list[Averages], exclusions: Exclusions) -> Subject:
    counts = [(each.flags & (FLAG["in_portfolio"] | FLAG["lacking"])) != 0 for each in members]
    total = _totaler(members, counts)

    def shared(point: str) -> Floats:
        """The sum of a point that belongs to the QSE, and so may come with any of its DSRs."""
        sent = [each.others[point] for each in members if not np.isnan(each.others[point]).all()]
        return np.sum(sent or [members[0].others[point]], axis=0)

    terms = {
        "ATG": total(lambda each: each.atg),
        "DBPOS": total(lambda each: each.abp - each.others["output_schedule_mw"]),
        "Purchase": shared("intra_purchase_mw"),
        "Sale": shared("intra_sale_mw"),
        "ARRDDSRLR": shared("dsr_rrs_mw"),
        "ANSDDSRLR": shared("dsr_non_spin_mw"),
        "AEPFR": total(lambda each: each.aepfr),
        "ATDSRL": shared("dsr_load_mw"),
        "ARI": total(lambda each: each.ari),
    }
    atg, dbpos, purchase, sale, rrs, non_spin, aepfr, atdsrl, ari = terms.values()
    flags = np.bitwise_or.reduce(
        [np.where(count, each.flags, 0) for each, count in zip(members, counts, strict=True)]
    )
    flags = (
        flags & ~OUT_OF_PLAY
        | flag_where("not_released", (flags & FLAG["in_portfolio"]) == 0)
        | exclusions.after_dsr_outages(members)
        | exclusions.recalculated(members[0].unit.qse_id)
    )
    scores = _finished(
        atg - dbpos + purchase - sale - rrs - non_spin - aepfr, atdsrl + ari, flags, atg
    )
    return Subject(
        name,
        criteria.PORTFOLIO,
        members[0].unit.qse_id,
        None,
        scores,
        [each.unit for each in members],
        terms,
    )
