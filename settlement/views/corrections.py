"""Price corrections, and the decision on a late one."""

from datetime import timedelta
from typing import Any

from django.db.models import Q

from core.steps import Step
from core.web.data_tables import presented
from core.web.lists import ListPage
from core.web.pages import RecordPage, StepPage
from settlement import corrections
from settlement.filters import CorrectionFilters
from settlement.models import CorrectionStatus, PriceCorrection
from settlement.permissions import SETTLE
from settlement.tables import CorrectionTable
from settlement.views.runs import change_table

UPHOLD = Step(
    "uphold",
    "Uphold",
    "Records that the corrected prices stand. The day's scheduled runs go ahead with them.",
    SETTLE,
    corrections.uphold,
    lambda correction: correction.status == CorrectionStatus.HELD,
    "primary",
    needs_reason=True,
)
REVERSE = Step(
    "reverse",
    "Reverse",
    "The earlier prices return, as a new version.",
    SETTLE,
    corrections.reverse,
    lambda correction: correction.status != CorrectionStatus.REVERSED,
    "outline-danger",
    needs_reason=True,
)


class CorrectionList(ListPage):
    model = PriceCorrection
    table_class = CorrectionTable
    filterset_class = CorrectionFilters
    permission = SETTLE
    related = ("upload",)
    title = "Price corrections"
    lead = "Prices become final on the second Business Day (4.5.3, 6.3)."
    empty = "None yet. A file that changes stored prices, LMPs or adders is tested and listed here."
    current_label = "Undecided and last 30 days"

    def current(self, rows: Any) -> Any:
        is_recent = Q(received_at__gte=self.now - timedelta(days=30))
        return rows.filter(Q(status=CorrectionStatus.HELD) | is_recent)


class CorrectionPage(RecordPage):
    model = PriceCorrection
    permission = SETTLE
    steps = (UPHOLD, REVERSE)
    template_name = "settlement/correction.html"

    def context(self) -> dict[str, Any]:
        return {
            "verdict": corrections.verdict(self.record),
            "table": presented(
                change_table("Effect on statements", corrections.impacts(self.record))
            ),
            "shown": self.record,
            "summary_fields": "operating_day market changed received_at final_at notice_by",
        }


class CorrectionStep(StepPage):
    model = PriceCorrection
