"""Studies requests on the network model, with whatever else is out in their hours."""

import time
from collections.abc import Callable, Sequence
from datetime import datetime

from network import selectors as network
from network.engine.terms import OVERLOADS, Finding, FindingKind, Unsolvable
from outages.models import Outage
from outages.selectors.bases import HELD_CLOSED
from outages.selectors.concurrent import Concurrency, ConcurrentSet, Piece, joined
from outages.selectors.results import Found, Named, Result
from outages.selectors.stamps import Stamps, read_stamps

# A study that someone waits for gets this long. What it cannot reach is reported as not studied.
SECONDS_ON_A_PAGE = 8.0
MAX_FINDINGS = 50
NO_MODEL = "No network model is in force in its hours."


class Screen:
    """Keep one for a batch of studies. It stores nothing."""

    def __init__(self, *, now: datetime, stamps: Stamps | None = None) -> None:
        self.concurrency = Concurrency(stamps or read_stamps(now=now), now=now)

    def study(
        self,
        requests: Sequence[Outage],
        *,
        seconds: float = SECONDS_ON_A_PAGE,
        until_unsafe: bool = False,
    ) -> Result:
        """What the requests do together. `until_unsafe` stops at the first set that fails."""
        if all(each.ends_at <= self.concurrency.now for each in requests):
            return Result(reason="Its hours have passed.")
        if self.concurrency.models and all(each.outage_state == HELD_CLOSED for each in requests):
            return _held_closed(requests)
        found = self.concurrency.sets_of(requests)
        if not found.sets:
            return Result(reason=found.reason or NO_MODEL)
        closing = [Named(each.pk, each.equipment) for each in requests if _closes(each)]
        result = Result(
            models=list(dict.fromkeys(each.model.name for each in found.sets)),
            has_hours_without_model=found.has_hours_without_model,
            concurrent=len(found.concurrent),
            unmapped=sorted({*found.unmapped, *closing}),
        )
        deadline = time.monotonic() + seconds
        screeners = {model: network.screener(model) for model in {s.model for s in found.sets}}
        worst: dict[tuple[str, str], tuple[Finding, ConcurrentSet]] = {}
        for each in found.sets:
            try:
                screening = screeners[each.model].screen(
                    joined(each.requests),
                    already_out=joined(each.others),
                    load_scale=each.load_scale,
                )
            except Unsolvable:
                continue
            _count(result, each)
            for finding in screening.findings:
                earlier, _ = worst.setdefault(_key(finding), (finding, each))
                if _size(finding) > _size(earlier):
                    worst[_key(finding)] = finding, each
            is_unsafe = any(one.kind != FindingKind.NEW_SPLIT for one in screening.findings)
            if (until_unsafe and is_unsafe) or time.monotonic() > deadline:
                break
        result.sets_not_studied = len(found.sets) - result.sets_studied
        ranked = sorted(worst.values(), key=lambda pair: _rank(*pair))
        deadline = time.monotonic() + seconds / 2
        for finding, each in ranked[:MAX_FINDINGS]:
            has_time = time.monotonic() < deadline
            is_wanted = not until_unsafe or finding.kind == FindingKind.NEW_SPLIT
            result.findings.append(_explain(finding, each, finds_causes=has_time and is_wanted))
        result.findings_not_listed = len(ranked) - len(result.findings)
        return result


def _closes(outage: Outage) -> bool:
    return outage.outage_state == HELD_CLOSED and outage.normal_state == "open"


def _held_closed(requests: Sequence[Outage]) -> Result:
    if any(map(_closes, requests)):
        return Result(reason="It closes a switch that is normally open, which is not studied.")
    return Result(reason="It is held closed, so it takes nothing out.", takes_nothing_out=True)


def _count(result: Result, studied: ConcurrentSet) -> None:
    result.sets_studied += 1
    if studied.load_share is None:
        result.sets_without_demand += 1
    else:
        result.highest_load_share = max(result.highest_load_share or 0, studied.load_share)


def _key(finding: Finding) -> tuple[str, str]:
    """Findings with one key are the same trouble, whether or not it was there before."""
    is_n1 = finding.kind in OVERLOADS and finding.contingency
    return "n1" if is_n1 else finding.kind, finding.element


def _size(finding: Finding) -> tuple[float, float]:
    return finding.load_mw + finding.generation_mw, abs(finding.mw)


def _rank(finding: Finding, within: ConcurrentSet) -> tuple[int, float, float, datetime]:
    gravity = list(FindingKind).index(finding.kind)
    return gravity, -finding.loading, -abs(finding.mw), within.hour_start


def _explain(finding: Finding, within: ConcurrentSet, *, finds_causes: bool) -> Found:
    requests = within.requests
    takes_part = None
    if finds_causes:
        screener = network.screener(within.model)

        def occurs(requests: list[Piece], others: list[Piece]) -> bool:
            try:
                again = screener.screen(
                    joined(requests),
                    already_out=joined(others),
                    load_scale=within.load_scale,
                    contingencies=[finding.contingency],
                )
            except Unsolvable:
                return False
            return _key(finding) in map(_key, again.findings)

        others = _needed(within.others, lambda some: occurs(within.requests, some))
        takes_part = sorted({each.outage for each in others})
        if len(requests) > 1:
            requests = _needed(requests, lambda some: occurs(some, others))
    return Found(
        finding=finding,
        description=finding.describe(network.case_of(within.model)),
        model=within.model.pk,
        hour_start=within.hour_start,
        load_share=within.load_share,
        takes_part=takes_part,
        requests=sorted({each.outage for each in requests}),
    )


def _needed(pieces: list[Piece], occurs: Callable[[list[Piece]], bool]) -> list[Piece]:
    """Some of the pieces that are enough. They are dropped by halves, since few of them matter."""
    kept = list(pieces)
    groups = [pieces] if pieces else []
    while groups:
        group = groups.pop()
        rest = [each for each in kept if each not in group]
        if occurs(rest):
            kept = rest
        elif len(group) > 1:
            middle = len(group) // 2
            groups += [group[:middle], group[middle:]]
    return kept
