"""What the Outage Scheduler says about an Operating Day, as scoring needs it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import Q

from core import market_time
from operations.rules.derates import ENTER_WITHIN, RUNBACK_SECONDS, Stretch
from outages.models import Outage
from outages.rules.spans import Span
from outages.rules.terms import COUNTED, UNFORESEEN, Status
from registry.models import Registration

# The fields of an Outage's past version that say when it ran, and at what MW.
TIMING = (
    "planned_start",
    "planned_end",
    "actual_start",
    "actual_end",
    "presumed_end",
    "available_mw",
    "earlier_mw",
)


@dataclass
class Entered:
    """One Resource's Outages around the day."""

    # Its Forced Outages and Derates as they stand, and as they stood before any late change.
    forced: list[Stretch] = field(default_factory=list)
    forced_in_time: list[Stretch] = field(default_factory=list)
    # As they stood when the day ended.
    forced_that_day: list[Stretch] = field(default_factory=list)
    # When a member of an IRR Group is wholly out, for any cause.
    out: list[Stretch] = field(default_factory=list)

    @property
    def trips(self) -> list[int]:
        """The second at which each Forced Outage of the whole unit began."""
        in_time = {each.start for each in self.forced_in_time if not each.available_mw}
        return [
            each.start for each in self.forced if not each.available_mw and each.start in in_time
        ]


def entered_for(day: date) -> dict[int, Entered]:
    """The day's Outages by Resource.

    It holds nothing that scores ignore, so it also serves as a fingerprint.
    """
    start = market_time.day_start(day) - timedelta(seconds=RUNBACK_SECONDS)
    end = market_time.day_end(day)
    members = Registration.objects.in_force(day).exclude(irr_group="")
    grouped = set(members.values_list("resource", flat=True))
    outages = Outage.objects.filter(
        Q(ends_at__gte=start) | Q(status=Status.ACTIVE),
        Q(type__in=UNFORESEEN) | Q(resource__in=grouped),
        resource__isnull=False,
        status__in=COUNTED,
        starts_at__lt=end,
    )

    def stretches(spans: list[Span]) -> list[Stretch]:
        return [
            Stretch(
                market_time.second_of(span.start, day),
                market_time.second_of(min(span.end, end), day),
                float(span.available_mw),
            )
            for span in spans
            if span.start < end and span.end >= start
        ]

    found: dict[int, Entered] = defaultdict(Entered)
    for outage in outages.order_by("id"):
        assert outage.resource_id
        entered = found[outage.resource_id]
        if outage.type in UNFORESEEN:
            # One that is overdue excuses nothing past its planned end.
            entered.forced += stretches(outage.spans())
            entered.forced_in_time += stretches(_spans_entered_by(outage, end + ENTER_WITHIN))
            entered.forced_that_day += stretches(_spans_entered_by(outage, end))
        if outage.resource_id in grouped:
            is_open_ended = outage.status == Status.ACTIVE and not outage.presumed_end
            lasting = outage.spans(end if is_open_ended else None)
            entered.out += [each for each in stretches(lasting) if not each.available_mw]
    return dict(found)


def _spans_entered_by(outage: Outage, deadline: datetime) -> list[Span]:
    """Its spans before the first change that a participant made after the deadline."""
    if outage.changed_at <= deadline:
        return outage.spans()
    versions = outage.versions.select_related("changed_by__organisation")  # type: ignore[attr-defined]
    last = None
    for version in versions.order_by("pgh_id"):
        if version.changed_at > deadline and not version.changed_by.is_ercot:
            break
        last = version
    if last is None or last.type not in UNFORESEEN or last.status not in COUNTED:
        return []
    return outage.preview({name: getattr(last, name) for name in TIMING}).derive().spans()
