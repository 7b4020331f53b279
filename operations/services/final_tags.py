"""Stores final e-Tags as the interval data that settlement and reports read (4.4.4(10)).

Imports are RTDCIMP, and exports are RTAML at the tie. Each change is a new version, so a statement
still repeats, and knows when it is out of date.
"""

from collections import defaultdict
from datetime import date, datetime

import numpy as np

from accounts.models import User
from accounts.services.notices import notify
from core import market_time
from core.access import Role
from core.files.models import Upload
from core.tables.layout import Outcome
from metering.models import Key, Series, SeriesDay
from metering.packing.codec import GAP, Units
from metering.rules.determinants import QUANTITY_PLACES, RTMG
from metering.selectors import watermarks
from metering.services import day_locks, tagged, upkeep, versions
from metering.services.series import add_series
from operations.models import Tag, Tie
from operations.models.tags import TagStatus
from operations.rules.tag_profiles import ZERO, intervals_of
from operations.rules.tie_schedules import Direction
from registry.models import SettlementPoint

# The layout of the Upload that stands for the e-Tags as the source of a stored day.
SOURCE = "Final e-Tags"


def publish(tie: Tie, day: date, *, now: datetime) -> None:
    """Bring the tie's stored day into line with its e-Tags. The caller holds the e-Tags' lock."""
    given = _quantities(tie, day)
    # In a load's order. A load that was under way may have added a series, so look again.
    day_locks.lock_series(day, [*given, *_stored(tie, day)])
    tagged.lock(day, tie.code)
    stored = _stored(tie, day)
    day_locks.lock_series(day, list(stored))

    has_tags = bool(given)
    restored = set() if has_tags else _restore_uploaded(stored)
    for series_id in stored.keys() - given.keys() - restored:
        given[series_id] = np.zeros(market_time.interval_count(day), np.int64)
    changed = {
        series_id: units
        for series_id, units in given.items()
        if series_id not in stored or not np.array_equal(stored[series_id].units, units)
    }
    if not changed:
        return
    source = Upload.objects.create(
        name=f"the e-Tags at {tie}", layout=SOURCE, actor=User.objects.system(), received_at=now
    )
    written = versions.write(day, RTMG, changed, source, Outcome("series-day"))
    upkeep.note_stored(day, {Key(pk): packed for pk, packed in written.packed.items()}, now=now)
    _announce_replaced([stored[pk] for pk in changed if pk in stored], tie, now)


def _quantities(tie: Tie, day: date) -> dict[int, Units]:
    point = SettlementPoint.objects.get(code=tie.code)
    starts = intervals_of(day)
    totals: dict[int, Units] = defaultdict(lambda: np.zeros(len(starts), np.int64))
    for tag in Tag.objects.filter(tie=tie, operating_day=day, status=TagStatus.APPROVED):
        final = tag.final_mw
        units = np.array([int(final.get(at, ZERO).scaleb(QUANTITY_PLACES)) for at in starts])
        if tag.direction == Direction.IMPORT:
            totals[add_series("RTDCIMP", tie.code, tag.qse_id, point=point)] += units
        else:
            totals[add_series("RTAML", tie.code, tag.qse_id, point=point)] += units // 4
    return dict(totals)


def _stored(tie: Tie, day: date) -> dict[int, SeriesDay]:
    series = Series.objects.filter(subject=tie.code, determinant__in=tagged.DETERMINANTS)
    days = SeriesDay.objects.filter(operating_day=day, series__in=series).newest()
    return {each.series_id: each for each in days.select_related("series", "upload")}


def _restore_uploaded(stored: dict[int, SeriesDay]) -> set[int]:
    """Once no e-Tag is left, put back what files had given. Returns the series that files gave."""
    restored = set()
    for latest in stored.values():
        versions_of_day = latest.series.days.filter(operating_day=latest.operating_day)
        uploaded = versions_of_day.exclude(upload__layout=SOURCE).order_by("-version").first()
        if not uploaded:
            continue
        restored.add(latest.series_id)
        if uploaded != latest:
            # Written whole, since laying it over the e-Tags' day would fill its gaps.
            watermarks.announce()
            uploaded.pk = None
            uploaded.version = latest.version + 1
            uploaded.save(force_insert=True)
    return restored


def _announce_replaced(replaced: list[SeriesDay], tie: Tie, now: datetime) -> None:
    uploaded = [
        each
        for each in replaced
        if each.upload.layout != SOURCE and np.any((each.units != GAP) & (each.units != 0))
    ]
    if not uploaded:
        return
    day = uploaded[0].operating_day
    for to in (Role.SETTLEMENT, {each.series.qse_id for each in uploaded}):
        notify(
            to,
            f"e-Tags replaced the uploaded quantities at {tie} for {day}",
            "Only e-Tags settle at this tie on this day (4.4.4(10)). "
            "Any schedule that has no e-Tag now counts as 0 MW.",
            link=f"{tie.get_absolute_url()}?day={day}",
            now=now,
        )
