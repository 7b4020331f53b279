"""A month's bands, and who passed it and each EEA in it (8.1.1.4.1(5), (7) to (9))."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime

import numpy as np

from accounts.models import User
from core import market_time
from core.rulebook.catalog import GREDP_X, GREDP_Y, GREDP_Z
from core.rulebook.services import Rulebook, Rules
from operations.models import GridEvent
from operations.models.events import EEAS
from operations.performance.stored import scores_for
from operations.rules.criteria import Limits, band_counts, month_passes
from operations.rules.ramp import INTERVAL

Eea = tuple[datetime, datetime]


def limits(rules: Rules) -> Limits:
    return Limits(*(float(rules.value(each)) for each in (GREDP_X, GREDP_Y, GREDP_Z)))


@dataclass
class Tally:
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
    """One EEA lasts through its changes of level."""
    found: list[Eea] = []
    for event in GridEvent.objects.during(start, end).filter(kind__in=EEAS).order_by("began_at"):
        until = event.ended_at or max(now, event.began_at)
        if found and event.began_at <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], until)
        else:
            found.append((event.began_at, until))
    return found


def tallies(month: date, *, user: User, now: datetime) -> list[Tally]:
    """An EEA that runs over the month's edge is counted whole."""
    last, book = market_time.month_end(month), Rulebook()
    found: dict[tuple[str, str, int | None], Tally] = {}
    alerts = eeas(market_time.day_start(month), market_time.day_end(last), now)
    edges = [month, last, *(market_time.operating_day(at) for alert in alerts for at in alert)]
    for day in market_time.days(min(edges), max(edges)):
        starts, allowed = (
            np.arange(market_time.interval_count(day) * 3) * INTERVAL,
            limits(book.on(day)),
        )
        during = {
            alert: (starts + INTERVAL > market_time.second_of(alert[0], day))
            & (starts < market_time.second_of(alert[1], day))
            for alert in alerts
        }
        for subject in scores_for(user, day):
            key, scores = (subject.name, subject.kind, subject.qse_id), subject.scores
            tally = found[key] = found.get(key) or Tally(*key)
            tested, failed = scores.tested(subject.kind), scores.failed(subject.kind, allowed)
            for alert, within in during.items():
                tally.eea_tested[alert] += int((tested & within).sum())
                tally.eea_failed[alert] += int((failed & within).sum())
            if month <= day <= last:
                masks = {
                    "tested": tested,
                    "failed": failed,
                    "lacking": scores.has("lacking") & scores.has("listed"),
                }
                masks |= {name: scores.has(name) for name in ("released", "regulating")}
                tally.counts.update(
                    {name: int(np.count_nonzero(mask)) for name, mask in masks.items()}
                )
                which = (scores.is_calculated, scores.is_calculated & masks["regulating"])
                tally.bands += [
                    band_counts(values[mask])
                    for mask in which
                    for values in (scores.percent, np.abs(scores.excess))
                ]
    return sorted(found.values(), key=lambda tally: tally.name)
