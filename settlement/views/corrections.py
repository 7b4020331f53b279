"""Price corrections, and the decision on a late one."""

from typing import Any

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
    model, table_class, filterset_class = PriceCorrection, CorrectionTable, CorrectionFilters
    permission, related, title = SETTLE, ("upload",), "Price corrections"
    lead = "Prices become final on the second Business Day (4.5.3, 6.3)."
    empty = "None yet. A file that changes stored prices is tested and listed here."


class CorrectionPage(RecordPage):
    model, permission, steps = PriceCorrection, SETTLE, (UPHOLD, REVERSE)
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
