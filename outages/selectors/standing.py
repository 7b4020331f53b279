"""Which Outages are screened, and what their stored studies say as things now stand."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Q

from accounts.models import User
from network import selectors as network
from network.engine.drawing import Drawing
from network.models import NetworkModel
from network.permissions import READ_MODEL
from outages.models import Outage, OutageQuerySet, Study
from outages.rules.terms import SCHEDULED, WAITING, Status
from outages.rules.verdicts import MEANINGS, TONES, Verdict
from outages.selectors.bases import Bases
from outages.selectors.concurrent import Concurrency, joined
from outages.selectors.results import Result
from outages.selectors.stamps import read_stamps

# Not drafts, with which a participant could probe the grid unseen.
SCREENED = (*WAITING, *SCHEDULED, Status.ACTIVE)


@dataclass(frozen=True)
class Standing:
    """The screen's word on an Outage. `result` and `changes` are left out for a participant."""

    verdict: Verdict
    summary: str
    studied_at: datetime | None = None
    is_stale: bool = False
    # What has changed since `result` was found.
    changes: list[str] = field(default_factory=list)
    result: Result | None = None

    @property
    def tone(self) -> str:
        return TONES[self.verdict]


def to_screen(*, now: datetime) -> OutageQuerySet:
    is_ahead = Q(ends_at__gt=now) | Q(answer_due_at__isnull=False)
    return Outage.objects.filter(is_ahead, status__in=SCREENED)


def is_screened(outage: Outage, *, now: datetime) -> bool:
    return outage.status in SCREENED and (outage.ends_at > now or bool(outage.answer_due_at))


def sees_findings(user: User) -> bool:
    """A TSP may read the model, but findings also tell of other companies' Outages."""
    return user.is_ercot and READ_MODEL.allows(user)


def standing_of(outage: Outage, user: User, *, now: datetime) -> Standing:
    if not is_screened(outage, now=now):
        said = "Only an Outage that is submitted, open and not yet due back is studied."
        return Standing(Verdict.NOT_STUDIED, said)
    stamps = read_stamps(now=now)
    if not stamps.network:
        return Standing(Verdict.NOT_STUDIED, "No network model is loaded.")
    study = Study.objects.filter(outage=outage).first()
    if study is None:
        return Standing(Verdict.PENDING, MEANINGS[Verdict.PENDING])
    changes = Bases([outage], stamps, now=now).of(outage).changes_since(study.basis)
    result = Result.from_stored(study.result)
    verdict = Verdict.PENDING if changes else result.verdict
    summary = MEANINGS[verdict] if changes else result.summary
    if not sees_findings(user):
        # When and why it was studied again would tell when others' Outages change.
        return Standing(verdict, summary, is_stale=bool(changes))
    return Standing(verdict, summary, study.studied_at, bool(changes), changes, result)


def nearby_network(
    requests: Sequence[Outage], result: Result | None, *, now: datetime
) -> tuple[Drawing, datetime] | None:
    """A drawing and its hour, which is that of the gravest finding, or else of highest Demand."""
    sets = Concurrency(read_stamps(now=now), now=now).sets_of(requests).sets
    if not sets:
        return None
    findings = result.findings if result else []
    gravest = findings[0].hour_start if findings else None
    shown = next((each for each in sets if each.hour_start == gravest), sets[0])
    model: NetworkModel = shown.model
    drawing = network.drawing(
        model,
        request=joined(shown.requests),
        already_out=joined(shown.others),
        findings=[each.finding for each in findings if each.hour_start == shown.hour_start],
    )
    return drawing, shown.hour_start
