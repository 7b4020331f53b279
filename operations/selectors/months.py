"""A month's bands, and who passed it and each EEA in it (8.1.1.4.1(5), (7) to (9))."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from accounts.models import User
from core import market_time
from core.rulebook.catalog import GREDP_X, GREDP_Y, GREDP_Z
from core.rulebook.services import Rulebook, Rules
from operations.models import GridEvent
from operations.models.events import EEAS
from operations.rules.criteria import Limits, Mask, Scores, band_counts, month_passes
from operations.rules.ramp import INTERVAL
from operations.selectors.scores import fingerprint, scores_for, with_telemetry


class Eea(NamedTuple):
    """An Energy Emergency Alert, through all of its levels."""

    start: datetime
    end: datetime


def limits(rules: Rules) -> Limits:
    return Limits(*(float(rules.value(each)) for each in (GREDP_X, GREDP_Y, GREDP_Z)))


@dataclass
class Tally:
    """One subject's counts of intervals for a month."""

    name: str
    kind: str
    qse_id: int | None
    counts: Counter[str] = field(default_factory=Counter)
    # Rows are % and MW, and then both again while it was regulating. Columns are the bands.
    bands: np.ndarray = field(default_factory=lambda: np.zeros((4, 3), np.int64))
    eea_tested: Counter[Eea] = field(default_factory=Counter)
    eea_failed: Counter[Eea] = field(default_factory=Counter)

    @property
    def passes(self) -> bool | None:
        tested = self.counts["tested"]
        return (
            month_passes(self.kind, tested=tested, failed=self.counts["failed"]) if tested else None
        )


def eeas(start: datetime, end: datetime, now: datetime) -> list[Eea]:
    """The EEAs in the range. One lasts through its changes of level."""
    found: list[Eea] = []
    declared = GridEvent.objects.counted_during(start, end).filter(kind__in=EEAS)
    for event in declared.order_by("began_at"):
        until = event.ended_at or min(max(now, event.began_at), event.counts_until)
        if found and event.began_at <= found[-1].end:
            last = found.pop()
            found.append(Eea(last.start, max(last.end, until)))
        else:
            found.append(Eea(event.began_at, until))
    return found


def _days(month: date, alerts: list[Eea]) -> list[date]:
    """The month's days, and those of an EEA that runs over its edge."""
    edges = [month, market_time.month_end(month)]
    edges += [market_time.operating_day(at) for alert in alerts for at in alert]
    return market_time.days(min(edges), max(edges))


def _eeas_of(month: date, now: datetime) -> list[Eea]:
    end = market_time.day_end(market_time.month_end(month))
    return eeas(market_time.day_start(month), end, now)


def inputs(month: date, *, now: datetime) -> object:
    """A value that changes whenever something that the month's results rest on does."""
    book = Rulebook()
    days = _days(month, _eeas_of(month, now))
    # An RRS deployment on the last day is tested into the next.
    days.append(market_time.add_days(days[-1], 1))
    events = GridEvent.objects.counted_during(
        market_time.day_start(days[0]), market_time.day_end(days[-1])
    )
    fingerprints = {day: fingerprint(day) for day in with_telemetry(days)}
    return (
        [(fingerprints.get(day), limits(book.on(day))) for day in days],
        sorted(events.values_list("id", "version")),
    )


def tallies(month: date, *, user: User, now: datetime) -> list[Tally]:
    """Each subject's month. An EEA that runs over the month's edge is counted whole."""
    book = Rulebook()
    found: dict[tuple[str, str, int | None], Tally] = {}
    alerts = _eeas_of(month, now)
    for day in with_telemetry(_days(month, alerts)):
        starts = np.arange(market_time.interval_count(day) * 3) * INTERVAL
        allowed = limits(book.on(day))
        during = {
            alert: (starts + INTERVAL > market_time.second_of(alert.start, day))
            & (starts < market_time.second_of(alert.end, day))
            for alert in alerts
        }
        for subject in scores_for(user, day):
            key = (subject.name, subject.kind, subject.qse_id)
            if key not in found:
                found[key] = Tally(*key)
            tally = found[key]
            tested = subject.scores.tested(subject.kind)
            failed = subject.scores.failed(subject.kind, allowed)
            for alert, within in during.items():
                tally.eea_tested[alert] += int((tested & within).sum())
                tally.eea_failed[alert] += int((failed & within).sum())
            if month <= day <= market_time.month_end(month):
                _count(tally, subject.scores, tested=tested, failed=failed)
                _count_excused(tally, subject.scores, allowed)
    return sorted(found.values(), key=lambda tally: tally.name)


def _count_excused(tally: Tally, scores: Scores, allowed: Limits) -> None:
    """Count what only the participant's own derates took out of the test."""
    if (by_derate := scores.has("entered_derate")).any():
        unexcused = scores.without("entered_derate")
        tally.counts["excused"] += int((unexcused.tested(tally.kind) & by_derate).sum())
        failed = unexcused.failed(tally.kind, allowed) & by_derate
        tally.counts["excused_failures"] += int(failed.sum())
        tally.counts["backdated"] += int((failed & scores.has("backdated_derate")).sum())


def _count(tally: Tally, scores: Scores, *, tested: Mask, failed: Mask) -> None:
    masks = {
        "tested": tested,
        "failed": failed,
        "lacking": scores.has("lacking") & scores.has("listed"),
        "revised": scores.has("revised"),
        "disputed_status": scores.has("disputed_status"),
        "nfrc_needs_approval": scores.has("nfrc_needs_approval"),
        "uncurtailed": scores.is_calculated & ~tested,
        "released": scores.has("released"),
        "regulating": scores.has("regulating"),
    }
    tally.counts.update({name: int(np.count_nonzero(mask)) for name, mask in masks.items()})
    tally.bands += [
        band_counts(values[mask])
        for mask in (scores.is_calculated, scores.is_calculated & masks["regulating"])
        for values in (scores.percent, np.abs(scores.excess))
    ]
