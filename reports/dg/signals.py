"""Makes sure that the DG threshold never changes without a Market Notice (16.5(2))."""

from decimal import Decimal
from typing import Any

from django.dispatch import receiver

from core.rulebook.catalog import DG_THRESHOLD_KW
from core.rulebook.models import RuleChange
from core.rulebook.services import rule_scheduled
from reports.dg import notices


@receiver(rule_scheduled)
def announce_threshold(
    sender: type, *, change: RuleChange, old_value: Decimal, **rest: Any
) -> None:
    if change.rule == DG_THRESHOLD_KW.name:
        notices.issue_for(change, old_threshold_kw=int(old_value))
