"""Price corrections (4.5.3, 6.3).

A corrected file is stored like any other, so statements change only when the day is settled again.
If the prices were already final, scheduled runs wait until staff uphold or reverse the correction.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time

import numpy as np
from django.db import transaction
from django.db.models import OuterRef, Subquery

from accounts.models import User
from core import locks, market_time, text
from core.errors import Conflict, Forbidden, require_reason
from core.files.models import Upload
from core.jobs.models import Job, JobStatus
from core.rulebook.catalog import NPRR1024
from core.rulebook.services import Rulebook, business_calendar
from core.tables.layout import Load, Outcome
from metering.codec import GAP, Units, pack, unpack
from metering.determinants import DASPP, PRICES
from metering.models import SeriesDay
from registry.rules.terms import PointType
from settlement import services, studies
from settlement.charges import DAY_AHEAD_CHARGES
from settlement.charges import significance as rules
from settlement.models import CorrectionStatus as Status
from settlement.models import PriceCorrection, RunKind
from settlement.permissions import SETTLE

MARKET_OF = dict.fromkeys(PRICES, "real_time") | {DASPP.name: "day_ahead"}


def _replaced(upload: Upload | int) -> Iterator[tuple[SeriesDay, Units, Units]]:
    """Each price day that the file changed, with its values before and where they differ."""
    previous = SeriesDay.objects.filter(
        series=OuterRef("series"),
        operating_day=OuterRef("operating_day"),
        version=OuterRef("version") - 1,
    )
    days = SeriesDay.objects.filter(
        upload=upload, version__gt=1, series__determinant__in=MARKET_OF
    ).select_related("series__point")
    for stored in days.annotate(before=Subquery(previous.values("packed"))).iterator(2000):
        before = unpack(stored.before)  # type: ignore[attr-defined]
        # Filling a gap corrects nothing.
        yield stored, before, np.flatnonzero((before != GAP) & (before != stored.units))


def review_upload(load: Load, outcome: Outcome) -> None:

    changes: dict[tuple[date, str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for stored, before, places in _replaced(load.upload):
        if len(places):
            is_zone = bool(
                stored.series.point and stored.series.point.type != PointType.RESOURCE_NODE
            )
            changes[stored.operating_day, MARKET_OF[stored.series.determinant]][is_zone].extend(
                (stored.units[places] - before[places]).tolist()
            )
    found = [_record(load, day, market, *sizes) for (day, market), sizes in sorted(changes.items())]
    if found:
        significant, late = (
            sum(bool(each.tests_met) for each in found),
            sum(each.status == Status.HELD for each in found),
        )
        outcome.notes.append(
            f"It corrects the prices of {text.count(len(found), 'Operating Day')}: "
            f"{significant} significantly, "
            f"and {late} after they were final. See Price corrections."
        )


def _record(
    load: Load, day: date, market: str, nodes: list[int], zones: list[int]
) -> PriceCorrection:
    final_at = market_time.at(
        business_calendar().add_business_days(day, 2), time(rules.MARKETS[market][1])
    )
    study = services.start_run(
        first_day=day,
        last_day=day,
        kind=RunKind.WHAT_IF,
        changed_prices=load.upload,
        actor=load.actor,
        now=load.now,
    )
    return PriceCorrection(
        upload=load.upload,
        operating_day=day,
        market=market,
        changed=len(nodes) + len(zones),
        tests_met=rules.significance(market, nodes, zones),
        is_tested=Rulebook().on(day).in_force(NPRR1024),
        final_at=final_at,
        notice_by=market_time.add_days(day, rules.BOARD_NOTICE_DAYS),
        received_at=load.now,
        study=study,
        status=Status.IN_TIME if load.now < final_at else Status.HELD,
    ).record(f"Loaded from {load.upload}.", actor=load.actor, now=load.now)


def impacts(correction: PriceCorrection) -> list[studies.Change]:
    """On each QSE's statement of that market. Each QSE is taken as its own Counter-Party."""
    is_day_ahead = correction.market == "day_ahead"
    return studies.by_qse(
        [
            each
            for each in studies.changes(correction.study)
            if (each.charge in DAY_AHEAD_CHARGES) == is_day_ahead
        ]
    )


def verdict(correction: PriceCorrection) -> list[str]:
    section, status = rules.MARKETS[correction.market][0], correction.study.status
    metered = sum(
        abs(each.difference)
        for each in studies.changes(correction.study)
        if each.charge == "RTESOGSAMT"
    )
    met = correction.tests_met + [
        "Metered energy's value changes by more than $500. (6.3(5)(d))"
    ] * (metered > rules.METERED_ENERGY_DOLLARS)
    said = (
        []
        if correction.is_tested
        else ["NPRR1024 is not in force for this day, so these tests are only a guide."]
    )
    if correction.received_at < correction.final_at:
        return [
            *said,
            "It came before the prices were final.",
            *(met or [f"It is not significant under {section}(5)."]),
        ]
    said += [
        "It came after the prices were final, "
        f"so only the ERCOT Board may change them ({section}).",
        *met,
    ]
    if market_time.operating_day(correction.received_at) > correction.notice_by:
        said.append("It is over 30 days since the Operating Day, which precludes Board review.")
    if status != "succeeded":
        return [*said, f"The effect on statements is not known: its what-if is {status}."]
    over = [
        each.qse
        for each in impacts(correction)
        if rules.needs_board_review(original=each.before, corrected=each.after)
    ]
    if over:
        return [
            *said,
            "It meets the test for Board review (2% and $20,000, "
            f"or 20% and $2,000) for {', '.join(over)}.",
        ]
    return [
        *said,
        "No QSE's statement changes enough for Board review (2% and $20,000, or 20% and $2,000).",
    ]


@transaction.atomic
def uphold(correction: PriceCorrection, *, actor: User, now: datetime, reason: str) -> None:
    _begin(correction, actor, reason)
    if correction.status != Status.HELD:
        raise Conflict("This correction needs no decision.")
    if correction.upload.actor == actor:
        raise Forbidden("You loaded this correction, so a colleague must uphold it.")
    correction.status = Status.UPHELD
    correction.record(f"Upheld: {reason}", actor=actor, now=now)


@transaction.atomic
def reverse(correction: PriceCorrection, *, actor: User, now: datetime, reason: str) -> None:
    """The earlier prices return as a new version, except where a later file has replaced them."""
    locks.until_commit("ingest")
    _begin(correction, actor, reason)
    upload = Upload.objects.create(
        name=f"Reversal of {correction.upload}",
        layout=correction.upload.layout,
        actor=actor,
        received_at=now,
        job=_note_job(correction, actor, now),
    )
    for stored, before, places in list(_replaced(correction.upload_id)):
        if (stored.operating_day, MARKET_OF[stored.series.determinant]) == (
            correction.operating_day,
            correction.market,
        ):
            latest = stored.series.days.filter(operating_day=stored.operating_day).latest("version")
            values = latest.units.copy()
            still = places[values[places] == stored.units[places]]
            values[still] = before[still]
            if len(still):
                SeriesDay.objects.create(
                    series=stored.series,
                    operating_day=stored.operating_day,
                    version=latest.version + 1,
                    packed=pack(values),
                    gaps=latest.gaps,
                    upload=upload,
                )
    correction.status = Status.REVERSED
    correction.record(f"Reversed: {reason}", actor=actor, now=now)


def _note_job(correction: PriceCorrection, actor: User, now: datetime) -> Job:
    """Every version has an upload behind it, and every upload a job that says how it went."""
    return Job.objects.create(
        kind="ingest",
        title="Reverse a price correction",
        status=JobStatus.SUCCEEDED,
        percent=100,
        message="The earlier prices are restored.",
        link=correction.get_absolute_url(),
        actor=actor,
        created_at=now,
        published_at=now,
        finished_at=now,
    )


def _begin(correction: PriceCorrection, actor: User, reason: str) -> None:
    SETTLE.require(actor)
    correction.lock()
    if correction.status == Status.REVERSED:
        raise Conflict("This correction has been reversed.")
    require_reason(reason, "Say who decided, and why.")
