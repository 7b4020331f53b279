"""Price corrections (4.5.3, 6.3).

A corrected file is stored like any other, so statements change only when the day is settled again.
If the prices were already final, scheduled runs wait until staff uphold or reverse the correction.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time

import numpy as np
from django.db import transaction

from accounts.models import User
from core import market_time, text
from core.errors import Conflict, Forbidden, require_reason
from core.files.models import Upload
from core.jobs.models import Job, JobStatus
from core.rulebook.catalog import NPRR1024
from core.rulebook.services import Rulebook, business_calendar
from core.tables.layout import FileContext, Outcome
from metering.models import SeriesDay
from metering.packing.codec import Units, pack
from metering.packing.run_codec import pack_runs, unpack_runs
from metering.selectors import watermarks
from metering.services import day_locks, versions
from registry.rules.terms import PointType
from settlement.charges import significance as rules
from settlement.charges.catalog import CATALOG, RTESOGSAMT
from settlement.models import CorrectionStatus as Status
from settlement.models import PriceCorrection, RunKind
from settlement.permissions import SETTLE
from settlement.selectors import price_changes, studies
from settlement.selectors.price_changes import Replacement
from settlement.services import runs

MARKET_OF = price_changes.MARKET_OF


@dataclass
class _Changes:
    """What a file changes in one market on one day. Sizes are in cents, by point and interval."""

    nodes: dict[tuple[str, int], int] = field(default_factory=dict)
    zones: dict[tuple[str, int], int] = field(default_factory=dict)
    # LMPs and adders are not Settlement Point Prices, so only their effect in dollars is tested.
    runs: int = 0

    def add(self, replacement: price_changes.Replacement) -> None:
        series = replacement.stored.series
        if series.kind.is_by_run:
            self.runs += len(replacement.places)
            return
        is_zone = series.point and series.point.type != PointType.RESOURCE_NODE
        sizes = self.zones if is_zone else self.nodes
        differences = abs(replacement.after - replacement.before).tolist()
        for place, size in zip(replacement.places.tolist(), differences, strict=True):
            # A zone's RTSPP and RTSPPEW are one price, which changes by the larger of the two.
            key = (series.subject, place)
            sizes[key] = max(size, sizes.get(key, 0))


def review_upload(load: FileContext, outcome: Outcome) -> None:
    """Records a correction for each day and market in which the file changed a stored price."""
    changes: dict[tuple[date, str], _Changes] = defaultdict(_Changes)
    for replacement in price_changes.replacements(load.upload):
        changes[replacement.stored.operating_day, replacement.market].add(replacement)
    found = [_record(load, day, market, changes[day, market]) for day, market in sorted(changes)]
    if not found:
        return
    days = text.count(len({each.operating_day for each in found}), "Operating Day")
    late = sum(each.status == Status.HELD for each in found)
    if any(each.runs for each in changes.values()):
        summary = f"It corrects the LMPs or adders of {days}, {late} of them after they were final."
    else:
        significant = sum(bool(each.tests_met) for each in found)
        summary = (
            f"It corrects the prices of {days}: {significant} significantly, "
            f"and {late} after they were final."
        )
    outcome.notes.append(f"{summary} See Price corrections.")


def _record(load: FileContext, day: date, market: str, changes: _Changes) -> PriceCorrection:
    nodes = list(changes.nodes.values())
    zones = list(changes.zones.values())
    final_at = market_time.at(
        business_calendar().add_business_days(day, 2), time(rules.MARKETS[market].final_hour)
    )
    study = runs.start_run(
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
        changed=len(nodes) + len(zones) + changes.runs,
        tests_met=rules.significance(market, nodes, zones),
        is_tested=Rulebook().on(day).in_force(NPRR1024),
        final_at=final_at,
        notice_by=market_time.add_days(day, rules.BOARD_NOTICE_DAYS),
        received_at=load.now,
        study=study,
        status=Status.IN_TIME if load.now < final_at else Status.HELD,
    ).record(f"Loaded from {load.upload}.", actor=load.actor, now=load.now)


def impacts(correction: PriceCorrection) -> list[studies.Change]:
    """The change to each QSE's statement of that market. Each QSE is its own Counter-Party."""
    is_day_ahead = correction.market == "day_ahead"
    return studies.by_qse(
        [
            each
            for each in studies.changes(correction.study)
            if CATALOG[each.charge].is_day_ahead == is_day_ahead
        ]
    )


def why_unmeasured(correction: PriceCorrection) -> str:
    """Why its what-if has no result, in a sentence or two."""
    day = correction.study.days.select_related("job").get()
    if not day.job.is_finished:
        return "It is being measured."
    return " ".join([day.job.message or "Its what-if was canceled.", *day.problems[:1]])


@transaction.atomic
def measure_again(correction: PriceCorrection, *, actor: User, now: datetime) -> None:
    """Starts a new what-if, for when the first could not be computed."""
    SETTLE.require(actor)
    correction.lock()
    if not can_measure_again(correction):
        raise Conflict("This correction has been measured, or is being measured.")
    correction.study = runs.start_run(
        first_day=correction.operating_day,
        last_day=correction.operating_day,
        kind=RunKind.WHAT_IF,
        changed_prices=correction.upload,
        actor=actor,
        now=now,
    )
    correction.record("It is being measured again.", actor=actor, now=now)


def can_measure_again(correction: PriceCorrection) -> bool:
    has_no_result = correction.study.status in (JobStatus.FAILED, JobStatus.CANCELLED)
    return has_no_result and correction.status != Status.REVERSED


def verdict(correction: PriceCorrection) -> list[str]:
    """What the tests of significance and of Board review find, as sentences."""
    section = rules.MARKETS[correction.market].section
    status = correction.study.status
    metered = sum(
        abs(each.difference)
        for each in studies.changes(correction.study)
        if each.charge == RTESOGSAMT.code
    )
    met = list(correction.tests_met)
    if metered > rules.METERED_ENERGY_DOLLARS:
        met.append("Metered energy's value changes by more than $500. (6.3(5)(d))")
    said = (
        []
        if correction.is_tested
        else ["NPRR1024 is not in force for this day, so these tests are only a guide."]
    )
    if correction.received_at < correction.final_at:
        said.append("It came before the prices were final.")
        if met:
            return [*said, *met]
        if status != "succeeded" and correction.market == "real_time":
            return [
                *said,
                f"The effect on metered energy is not known. {why_unmeasured(correction)}",
            ]
        return [*said, f"It is not significant under {section}(5)."]
    said += [
        "It came after the prices were final, "
        f"so only the ERCOT Board may change them ({section}).",
        *met,
    ]
    if market_time.operating_day(correction.received_at) > correction.notice_by:
        said.append("It is over 30 days since the Operating Day, which precludes Board review.")
    if status != "succeeded":
        return [*said, f"The effect on statements is not known. {why_unmeasured(correction)}"]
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
    _begin(correction, actor, reason)
    changed = [each.stored.series_id for each in price_changes.of_correction(correction)]
    day_locks.lock_series(correction.operating_day, changed)
    upload = Upload.objects.create(
        name=f"Reversal of {correction.upload}",
        layout=correction.upload.layout,
        actor=actor,
        received_at=now,
        job=_note_job(correction, actor, now),
    )
    for each in price_changes.to_reverse(correction):
        restore(each, upload)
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


def restore(replacement: Replacement, upload: Upload, *, is_trial: bool = False) -> None:
    """Stores the earlier prices as a new version, except where a later file has replaced them.

    The caller has locked the series' day, or else it is a trial and the caller rolls back.
    """
    series = replacement.stored.series
    day = replacement.stored.operating_day
    latest = series.days.filter(operating_day=day).latest("version")
    gaps = latest.gaps
    if series.kind.is_by_run:
        runs = unpack_runs(latest.packed, series.kind)
        if replacement.is_first:
            # A day cannot be stored with no runs. One is kept, and the gaps mark it as withdrawn.
            runs = runs[:, :1]
            gaps = market_time.interval_count(day)
        else:
            runs = _restored_runs(replacement, runs)
        packed = pack_runs(runs, series.kind)
        edges = runs[:, [0, max(runs.shape[1] - 2, 0), -1]].T.astype("<i8").tobytes()
    else:
        values = latest.units.copy()
        stands = values[replacement.places] == replacement.after
        values[replacement.places[stands]] = replacement.before[stands]
        packed = pack(values)
        edges = None
    if packed != bytes(latest.packed) or gaps != latest.gaps:
        watermarks.announce()
        SeriesDay.objects.create(
            series=series,
            operating_day=day,
            version=versions.next_version(latest.version, is_trial=is_trial),
            packed=packed,
            edges=edges,
            gaps=gaps,
            upload=upload,
        )


def _restored_runs(replacement: Replacement, runs: Units) -> Units:
    """`runs` is the latest version, as a row of seconds and a row of prices."""
    prices = dict(runs.T.tolist())
    added = set(replacement.added_runs.tolist())
    changes = np.array([replacement.places, replacement.before, replacement.after]).T.tolist()
    for second, before, after in changes:
        if prices.get(second) != after:
            continue
        if second in added:
            del prices[second]
        else:
            prices[second] = before
    return np.array(sorted(prices.items()), np.int64).T
