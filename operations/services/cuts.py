"""What every change to the DC Tie Schedules shares: one lock, the cuts, and the QSE's notice."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from accounts.models import User
from accounts.services.notices import notify
from core import locks, text
from operations.models import Curtailment, Cut, Tag
from operations.rules import tag_profiles
from operations.services import final_tags


def take_turn() -> None:
    """One change at a time. The ramp limit spans all ties, so the lock does too."""
    locks.until_commit("DC Tie Schedules")


def tell_qse(tag: Tag, what_happened: str, body: str, *, now: datetime) -> None:
    """The Certified notice of 4.4.4(9)."""
    subject = f"{tag} for {tag.operating_day} {what_happened}"
    notify([tag.qse_id], subject, body, link=tag.get_absolute_url(), now=now)


def make(
    cuts: Sequence[Cut], why: str, *, actor: User, now: datetime, notice: Curtailment | None = None
) -> None:
    """Take the cuts off their e-Tags. Those of one e-Tag are listed together."""
    for tag, of_tag in groupby(cuts, lambda cut: cut.tag):
        final = dict(tag.final_mw)
        lines = []
        for cut in of_tag:
            cut.curtailment = notice
            starts = tag_profiles.intervals(cut.starts_at, cut.ends_at)
            final |= dict.fromkeys(starts, cut.after_mw)
            lines.append(
                f"{tag_profiles.name_times(starts)}: from {text.number(cut.before_mw)} to "
                f"{text.number(cut.after_mw)} MW."
            )
        tag.final = tag_profiles.write(final, tag.operating_day)
        note = " ".join([f"Curtailed, last in, first out. {why}", *lines])
        tag.record(note, actor=actor, now=now)
        tell_qse(tag, "was curtailed", note, now=now)
    Cut.objects.bulk_create(cuts)
    days = {(cut.tag.operating_day, cut.tag.tie.code): cut.tag for cut in cuts}
    for _, tag in sorted(days.items()):
        final_tags.publish(tag.tie, tag.operating_day, now=now)
