from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from core import text
from core.files.models import Upload
from core.files.services import UPLOAD_FILES
from core.tables.data import Table as DataTable
from core.web import charts, columns
from core.web.data_tables import presented
from core.web.lists import ChoiceFilter, CodeFilter, DayFilter, Filters, ListPage
from core.web.pages import Button, RecordPage
from metering.models import DETERMINANT_CHOICES, SeriesDay
from metering.proposals.models import Proposal, ProposalStatus, ProposedDay

MOST_SHOWN = 400
# The fields whose headings are not simply their names in title case.
HEADINGS = {name: name.upper() for name in ("hsl", "lsl", "hdl", "ldl", "hel", "lel", "ecrs")} | {
    "reg_up": "Reg-Up",
    "reg_down": "Reg-Down",
    "rrs_pfr": "RRS-PFR",
    "rrs_ffr": "RRS-FFR",
    "rrs_ufr": "RRS-UFR",
    "non_spin": "Non-Spin",
}
RELATED = ("series__qse",)


class SeriesDayFilters(Filters):
    searched = ("series__subject", "series__qse__code")
    determinant = ChoiceFilter("series__determinant", choices=DETERMINANT_CHOICES, label="Data")
    subject = CodeFilter("series__subject", label="Point or Resource")
    first_day = DayFilter("operating_day", "gte", label="From")
    last_day = DayFilter("operating_day", "lte", label="To")
    show = ChoiceFilter(
        choices=[("gaps", "With gaps"), ("versions", "Old versions too")],
        label="Show",
        method="narrow",
    )
    upload = django_filters.NumberFilter("upload_id", label="File number")

    def narrow(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.filter(gaps__gt=0) if value == "gaps" else rows

    def filter_queryset(self, rows: Any) -> QuerySet:
        wants_old = "versions" in self.form.cleaned_data.get("show", "")
        return super().filter_queryset(rows if wants_old else rows.newest())


class SeriesDayTable(columns.Table):
    operating_day = columns.When(linkify=True)
    determinant = columns.Term("Data", accessor="series__determinant")
    subject = columns.Code("Point or Resource", accessor="series__subject")
    qse = columns.Code("QSE", accessor="series__qse__code")
    unit = tables.Column("Unit", accessor="series__kind__unit", orderable=False)
    version = columns.Figure()
    gaps = columns.Figure()


class SeriesDayList(ListPage):
    model = SeriesDay
    table_class = SeriesDayTable
    filterset_class = SeriesDayFilters
    related = RELATED
    title = "Interval data"
    lead = "Prices, Load, meter readings and QSE quantities, by day. Corrections are new versions."
    empty = "No interval data yet. Upload ERCOT's price report or a meter file."
    buttons = [Button("Upload a file", "upload-new", UPLOAD_FILES, icon="upload")]


class SeriesDayPage(RecordPage):
    model, related, template_name = SeriesDay, RELATED, "metering/day.html"

    def context(self) -> dict[str, Any]:
        record, series = self.record, self.record.series
        title, starts = f"{series.determinant}, {series.kind.unit}", record.starts
        figures = record.columns
        step = -(-len(starts) // MOST_SHOWN)
        rows = list(zip(starts, *figures.values(), strict=True))[::step]
        heading = f"{title}, every {step} samples" if step > 1 else title
        headings = [HEADINGS.get(name, name.replace("_", " ").title()) for name in figures]
        table = DataTable(heading, ["Starts", *headings], rows)
        waiting = ProposedDay.objects.waiting().filter(series=series).values("proposal")
        proposals = Proposal.objects.visible_to(self.actor).filter(
            operating_day=record.operating_day
        )
        clock = [text.when(start)[11:] for start in starts[::step]]
        return {
            "chart": charts.by_name(title, {title: record.values[::step]}, clock),
            "table": presented(table),
            "versions": self.rows().filter(series=series, operating_day=record.operating_day),
            "waiting": proposals.filter(pk__in=waiting),
            "accepted": proposals.filter(
                upload=record.upload_id, status=ProposalStatus.ACCEPTED, entries__series=series
            ).first(),
            "may_see_file": Upload.objects.visible_to(self.actor)
            .filter(pk=record.upload_id)
            .exists(),
        }
