from typing import Any

from django import forms

from core import market_time
from core.access import STAFF_ROLES, Permission
from core.api.fields import DayField
from core.market_time import Quarter
from core.rulebook.catalog import DG_THRESHOLD_KW
from core.rulebook.services import Rulebook
from core.steps import ReasonForm, ReasonSerializer, Step
from core.web.data_tables import presented
from core.web.forms import DayInput, Section
from core.web.pages import Button, FormPage, Page, StepPage
from core.web.records import DetailPage
from registry.permissions import REVIEW
from reports.dg import notices, posting
from reports.models import MarketNotice, Posting

READ_DRAFTS = Permission("read draft notices", staff=STAFF_ROLES)


class BriefingForm(ReasonForm):
    day = DayInput(label="Day of the meeting")
    field_order = ["day", "reason"]


class BriefingSerializer(ReasonSerializer):
    day = DayField()


class RemarkForm(ReasonForm):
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
    notices.issue,
    lambda notice: notice.status == "draft",
    tone="primary",
    form=RemarkForm,
)
BRIEF = Step(
    "brief",
    "Record TAC's briefing",
    "ERCOT informs the TAC subcommittee at its next meeting (16.5(3)).",
    REVIEW,
    notices.record_briefing,
    lambda notice: notice.issued_on and not notice.tac_briefed_on,
    tone="primary",
    form=BriefingForm,
    serializer=BriefingSerializer,
)
STEPS = (ISSUE, BRIEF)


class ThresholdPage(Page):
    permission, template_name = None, "reports/threshold.html"
    title = "DG registration threshold"
    lead = "Distributed Generation above this capacity must register with ERCOT (16.5(2))."
    buttons = [Button("Produce a report", "dg-produce", REVIEW, "outline-secondary", "play")]

    def context(self) -> dict[str, Any]:
        book, today = Rulebook(), market_time.operating_day(self.now)
        reports = Posting.objects.visible_to(self.request.user).newest().order_by("-period")
        latest = reports.filter(kind=posting.KIND).first()
        issued = Posting.objects.filter(kind="market-notice").values_list("period", "pk")
        return {
            "threshold": book.setting(DG_THRESHOLD_KW, today),
            "coming": [
                s for s in book.settings(DG_THRESHOLD_KW) if (s.effective_from or today) > today
            ],
            "latest": latest,
            "tables": [presented(table) for table in latest.tables[:2]] if latest else [],
            "notices": [
                (notice, dict(issued).get(str(notice.pk)))
                for notice in MarketNotice.objects.visible_to(self.request.user).exclude(
                    status="superseded"
                )
            ],
        }


class QuarterForm(forms.Form):
    quarter = forms.CharField(help_text="Such as 2026Q3.")

    def clean_quarter(self) -> Quarter:
        try:
            return Quarter.parse(self.cleaned_data["quarter"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class ProducePage(FormPage):
    permission, form_class = REVIEW, QuarterForm
    title, submit_label, back = "Produce a quarterly DG report", "Produce", "dg-threshold"
    lead = (
        "Each quarter's report is produced automatically. "
        "Producing it again posts a new version if it differs."
    )

    def initial(self) -> dict[str, Any]:
        return {"quarter": str(Quarter.of(market_time.operating_day(self.now)).shifted(-1))}

    def perform(self, values: dict[str, Any]) -> str:
        self.announce(f"Queued: {posting.produce(actor=self.actor, now=self.now, **values)}.")
        return "jobs"


class NoticePage(DetailPage):
    model, permission, steps = MarketNotice, READ_DRAFTS, STEPS
    sections = [
        Section("", ["wording"]),
        Section(
            "Figures and dates",
            [
                "quarter",
                "old_threshold_kw",
                "threshold_kw",
                "issued_on",
                "effective_from",
                "tac_briefed_on",
            ],
        ),
    ]


class NoticeStep(StepPage):
    model = MarketNotice
