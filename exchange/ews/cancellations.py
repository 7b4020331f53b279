"""Cancels one Outage or its group, as the id in a cancel request says."""

import re
from dataclasses import dataclass
from datetime import datetime

from accounts.models import User
from core.errors import Conflict
from exchange.ews import groups, terms
from exchange.ews.reading import refusal
from outages.models import Outage
from outages.rules.terms import BEGUN, Status
from outages.services import corrections, requests

MRID_AND_REST = re.compile(r"(.+\.OTG\.\w+\.(?:Resource|Transmission)\.\w+)\.(.+)", re.A)
MAX_ID = 500
MAX_REASON = 2000


@dataclass(frozen=True)
class Cancellation:
    """What the id in a cancel request asks for.

    `mRID.REASON` is one Outage, and `mRID.GROUP.REASON` its group. `mRID.GROUP.REASON.TRUE` is one
    Outage, which also leaves its group.
    """

    mrid: str
    group: str
    reason: str
    is_one_member: bool

    @classmethod
    def parse(cls, name: str) -> "Cancellation":
        found = MRID_AND_REST.fullmatch(name[:MAX_ID])
        if not found:
            terms.parse_mrid(name)  # Refuses what is not even an mRID.
        rest = found[2] if found else ""
        is_one_member = rest.upper().endswith(".TRUE")
        if is_one_member:
            rest = rest.rpartition(".")[0]
        group, _, reason = rest.rpartition(".")
        if not found or reason not in terms.CANCEL_REASONS:
            reasons = ", ".join(terms.CANCEL_REASONS)
            raise refusal(f"Append one of {reasons} to the mRID.", "Request/ID")
        return cls(found[1], group, reason, is_one_member)

    def carry_out(self, outage: Outage, *, note: str, actor: User, now: datetime) -> list[Outage]:
        """Returns the Outage, or its whole group, so that the reply shows what still stands."""
        if self.group and not groups.is_in(outage, self.group):
            raise refusal(f"This Outage is not in the group {self.group}.", "Request/ID")
        if self.is_one_member:
            outage.group = ""
        if self.is_one_member or not self.group:
            self._cancel(outage, note=note, actor=actor, now=now)
            return [outage]
        members = sorted([outage, *groups.siblings(outage, actor)], key=lambda each: each.pk)
        canceled = 0
        for member in members:
            member.refresh_from_db()  # Canceling an Outage also drops its extension.
            if self._goes_with_group(member, named=outage, actor=actor, now=now):
                self._cancel(member, note=note, actor=actor, now=now)
                canceled += 1
        if not canceled:
            raise Conflict("This group has no Outage that you can still cancel.")
        return members

    def _goes_with_group(
        self, member: Outage, *, named: Outage, actor: User, now: datetime
    ) -> bool:
        """Whether a member is canceled with its group.

        Members that are over stay as they are, and so do those under way, unless in error.
        """
        if not member.is_run_by(actor, now):
            return False
        if member.status == Status.ACTIVE:
            return self.reason == "ERR"
        return member.may_become(Status.CANCELLED) and (member.ends_at > now or member == named)

    def _cancel(self, outage: Outage, *, note: str, actor: User, now: datetime) -> None:
        is_void = self.reason == "ERR" and outage.status in BEGUN
        step = corrections.void if is_void else requests.cancel
        step(outage, reason=f"{self.reason}. {note}".strip()[:MAX_REASON], actor=actor, now=now)
