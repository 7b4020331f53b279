"""A coordinator proposes other hours for an Outage, and its requester accepts or declines."""

from datetime import datetime
from typing import cast

from django.db import transaction

from accounts.models import User
from core import market_time
from core.errors import Conflict, InvalidInput
from outages.models import Answer, Outage, OutageRequest, WindowProposal
from outages.permissions import COORDINATE
from outages.selectors import windows
from outages.selectors.bases import horizon
from outages.selectors.intake import Intake
from outages.services import alerts, requests


@transaction.atomic
def propose(
    outage: Outage, *, start: datetime, actor: User, now: datetime, reason: str = ""
) -> None:
    """Propose another window.

    It replaces any earlier proposal. It decides nothing, holds no room and stops no deadline.
    """
    COORDINATE.require(actor)
    outage.lock()
    if why := windows.why_fixed(outage):
        raise Conflict(why)
    if start == outage.requested.planned_start:
        raise InvalidInput({"start": ["This is the start that it already asks for."]})
    if not now < start < horizon(now):
        last_year = market_time.last_day_before(horizon(now)).year
        raise InvalidInput({"start": [f"Give a start from now to the end of {last_year}."]})
    trial = windows.Trials(outage, start, start, now=now).at(start)
    if trial.obstacle:
        raise InvalidInput({"start": [f"This window cannot be proposed. {trial.obstacle}"]})
    outage.proposals.filter(answer="").update(answer=Answer.REPLACED, answered_at=now)
    proposal = WindowProposal.objects.create(
        outage=outage,
        start=start,
        end=trial.end,
        note=reason,
        made_for=windows.terms_of(outage),
        proposed_by=actor,
        proposed_at=now,
    )
    outage.record(f"ERCOT proposes {proposal}. {reason}".strip(), actor=actor, now=now)
    alerts.tell_requester(outage, "ERCOT proposes another window", now=now)


@transaction.atomic
def accept(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    """Request the proposed hours. The notice rules decide that change as they would any other.

    Its earliest start and latest end become those hours, because no others were studied.
    """
    Intake.to_act_on(outage, actor=actor, now=now)
    proposal = _unanswered(outage)
    obstacle = windows.why_lapsed(proposal, outage, now=now)
    if not obstacle:
        trials = windows.Trials(outage, proposal.start, proposal.start, now=now)
        obstacle = trials.at(proposal.start).obstacle
    if obstacle:
        raise Conflict(f"This window can no longer be accepted. {obstacle} Ask ERCOT for another.")
    _close(proposal, outage, Answer.ACCEPTED, reason, actor=actor, now=now)
    request = windows.moved(outage, proposal.start)
    times = {name: getattr(request, name) for name in requests.TIMES}
    requests.change(outage, cast(OutageRequest, times), actor=actor, now=now)
    alerts.tell_coordinators(outage, "the proposed window was accepted", now=now)


@transaction.atomic
def decline(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    Intake.to_act_on(outage, actor=actor, now=now)
    _close(_unanswered(outage), outage, Answer.DECLINED, reason, actor=actor, now=now)
    alerts.tell_coordinators(outage, "the proposed window was declined", now=now)


@transaction.atomic
def retract(outage: Outage, *, actor: User, now: datetime, reason: str = "") -> None:
    COORDINATE.require(actor)
    outage.lock()
    _close(_unanswered(outage), outage, Answer.RETRACTED, reason, actor=actor, now=now)
    alerts.tell_requester(outage, "ERCOT retracted its proposed window", now=now)


def _unanswered(outage: Outage) -> WindowProposal:
    proposal = outage.proposals.filter(answer="").first()
    if proposal is None:
        raise Conflict("No proposed window is waiting for an answer.")
    return proposal


def _close(
    proposal: WindowProposal,
    outage: Outage,
    answer: Answer,
    reason: str,
    *,
    actor: User,
    now: datetime,
) -> None:
    proposal.answer = answer
    proposal.answered_at = now
    proposal.save()
    note = f"{answer.label} the proposed window, {proposal}. {reason}"
    outage.record(note.strip(), actor=actor, now=now)
