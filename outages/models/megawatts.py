"""How an Outage keeps the steps of its available MW."""

from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from core import market_time, text
from core.exact import plain
from outages.rules import spans
from outages.rules.spans import Span
from outages.rules.terms import COUNTED, Status

DAWN = datetime.min.replace(tzinfo=UTC)
NEVER = datetime(9000, 1, 1, tzinfo=UTC)


class SteppedMegawatts:
    """The part of `Outage` that reads and writes `available_mw` and `earlier_mw` as spans."""

    status: Any
    starts_at: Any
    ends_at: Any
    planned_end: Any
    available_mw: Any
    earlier_mw: Any
    presumed_end: Any
    reported_hsl_mw: Any

    def is_overdue(self, now: datetime) -> bool:
        return self.status == Status.ACTIVE and self.planned_end <= now and not self.presumed_end

    def spans(self, until: datetime | None = None) -> list[Span]:
        """Its stretches of constant MW, from its start to its end or to `until`."""
        steps = []
        start = DAWN
        for step in self.earlier_mw:
            end = datetime.fromisoformat(step["until"])
            steps.append(Span(start, end, Decimal(step["available_mw"])))
            start = end
        steps.append(Span(start, NEVER, self.available_mw))
        return spans.clipped(steps, self.starts_at, until or self.ends_at)

    @property
    def steps(self) -> list[Span]:
        """Its spans as they are shown. An overdue Outage's last step may come after its end."""
        if self.status != Status.ACTIVE:
            return self.spans()
        *earlier, last = self.spans(NEVER)
        return [*earlier, Span(last.start, max(last.start, self.ends_at), last.available_mw)]

    def counted_spans(self, now: datetime) -> list[Span]:
        """The spans that reports count. An overdue Outage goes on without end."""
        if self.status not in COUNTED:
            return []
        return self.spans(NEVER if self.is_overdue(now) else None)

    def keep_spans(self, kept: Sequence[Span]) -> None:
        *earlier, last = spans.joined(kept)
        self.available_mw = last.available_mw
        self.earlier_mw = [
            {"until": each.end.isoformat(), "available_mw": plain(each.available_mw)}
            for each in earlier
        ]

    def step(self, available_mw: Decimal, *, start: datetime) -> None:
        """These MW hold from the start on, in place of any later steps."""
        so_far = spans.clipped(self.spans(NEVER), self.starts_at, start)
        self.keep_spans([*so_far, Span(start, NEVER, available_mw)])

    def available_at(self, instant: datetime) -> Decimal:
        """The MW available then, or at its start or end if the instant is outside it."""
        if not self.earlier_mw:
            return self.available_mw
        steps = self.steps
        return next((each for each in steps if instant < each.end), steps[-1]).available_mw

    @property
    def available_now(self) -> Decimal:
        return self.available_at(market_time.now())

    def mw_out(self, available_mw: Decimal, *, hsl_mw: Decimal) -> Decimal:
        """A row of ERCOT's reports is measured against its own maximum, not the registered one."""
        full_mw = hsl_mw if self.reported_hsl_mw is None else self.reported_hsl_mw
        return max(full_mw - available_mw, Decimal(0))

    def describe_mw(self) -> str:
        """The available MW in a sentence, with each step if they change."""
        if not self.earlier_mw:
            return f"{text.number(self.available_mw)} MW available."
        steps = (
            f"{text.number(each.available_mw)} MW from {text.when(each.start)}"
            for each in self.steps
        )
        return f"Available: {', then '.join(steps)}."
