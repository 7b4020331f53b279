"""Makes sure that the DG threshold never changes without a Market Notice (16.5(2))."""

from typing import Any

from django.dispatch import receiver

from core.rulebook.catalog import DG_THRESHOLD_KW
from core.rulebook.services import rule_scheduled


@receiver(rule_scheduled)
def announce_threshold(sender: type, *, change: Any, old_value: Any, **rest: Any) -> None:
    if change.rule == DG_THRESHOLD_KW.name:
        from reports.dg import notices  # Imports NumPy, which most commands never need.

        notices.issue_for(change, old_threshold_kw=int(old_value))
