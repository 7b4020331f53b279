"""What the network screen says of some requests at the moment that they are decided."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from accounts.models import User
from outages.models import Outage
from outages.rules.verdicts import TONES, Verdict
from outages.selectors.results import Result
from outages.selectors.screening import Screen
from outages.selectors.stamps import read_stamps
from outages.selectors.standing import Standing, standing_of


@dataclass(frozen=True)
class Advice:
    """The screen's advice on one decision. It is empty while no model is loaded."""

    # Each Outage's stored study, by its id.
    standings: Mapping[int, Standing] = field(default_factory=dict)
    # A study made for this decision, of all of them together.
    fresh: Result | None = None

    @property
    def fresh_tone(self) -> str:
        return TONES[self.fresh.verdict] if self.fresh else ""

    @property
    def is_unsafe(self) -> bool:
        """Whether they are unsafe together, or any one was when it was last studied."""
        return self._is_unsafe_now or any(map(_was_unsafe, self.standings.values()))

    @property
    def _is_unsafe_now(self) -> bool:
        return self.fresh is not None and self.fresh.verdict == Verdict.UNSAFE

    def is_against(self, outage: Outage) -> bool:
        standing = self.standings.get(outage.pk)
        return self._is_unsafe_now or (standing is not None and _was_unsafe(standing))

    def for_history(self, outage: Outage) -> str:
        """The requester reads this, so it names no finding, other Outage or time of study."""
        standing = self.standings.get(outage.pk)
        if standing is None:
            return ""
        is_joint = len(self.standings) > 1
        last = standing.result.verdict.label if standing.result else ""
        if self.fresh and not is_joint:
            said = f"The network screen's verdict was {self.fresh.verdict.label}."
            if last and last != self.fresh.verdict.label:
                said += f" Its earlier verdict was {last}."
        elif standing.verdict != Verdict.PENDING:
            said = f"The network screen's verdict was {standing.verdict.label}."
        elif last:
            said = f"The network screen's last verdict was {last}, and was out of date."
        else:
            said = "The network screen had not yet studied it alone."
        if self.fresh and is_joint:
            said += f" For all that were approved together, it was {self.fresh.verdict.label}."
        return said


def _was_unsafe(standing: Standing) -> bool:
    return standing.result is not None and standing.result.verdict == Verdict.UNSAFE


def stored_advice(outages: Sequence[Outage], actor: User, *, now: datetime) -> Advice:
    """What the stored studies say. It studies nothing."""
    if not read_stamps(now=now).network:
        return Advice()
    return Advice({each.pk: standing_of(each, actor, now=now) for each in outages})


def current_advice(outages: Sequence[Outage], actor: User, *, now: datetime) -> Advice:
    """It also studies several together, or one whose stored study is missing or stale."""
    stored = stored_advice(outages, actor, now=now)
    verdicts = [each.verdict for each in stored.standings.values()]
    if len(verdicts) < 2 and Verdict.PENDING not in verdicts:
        return stored
    return Advice(stored.standings, Screen(now=now).study([each.requested for each in outages]))
