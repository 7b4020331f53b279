"""The steps on a Market Notice that changes the DG threshold."""

from typing import Any

from core.api.fields import DayField
from core.steps import ReasonForm, ReasonSerializer, Step
from core.web.forms import DayInput
from registry.permissions import REVIEW
from reports.services import dg_notices


class BriefingForm(ReasonForm):
    """Asks on which day TAC was briefed."""

    day = DayInput(label="Day of the meeting")
    field_order = ["day", "reason"]


class BriefingSerializer(ReasonSerializer):
    day = DayField()


class RemarkForm(ReasonForm):
    """Asks for a remark to post with the notice."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["reason"].label = "Remark"
        self.fields["reason"].help_text = "It is posted publicly with the notice."


ISSUE = Step(
    "issue",
    "Issue",
    "Posts the notice, schedules the threshold for nine months from today, "
    "and tells each DSP which sites must then register.",
    REVIEW,
    dg_notices.issue,
    lambda notice: notice.status == "draft",
    tone="primary",
    form=RemarkForm,
)
BRIEF = Step(
    "brief",
    "Record TAC's briefing",
    "ERCOT informs the TAC subcommittee at its next meeting (16.5(3)).",
    REVIEW,
    dg_notices.record_briefing,
    lambda notice: notice.issued_on and not notice.tac_briefed_on,
    tone="primary",
    form=BriefingForm,
    serializer=BriefingSerializer,
)
