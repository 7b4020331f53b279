from typing import Any

from django.db.models import Prefetch, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from core import market_time, text
from core.web import charts
from core.web.forms import ModelForm
from core.web.lists import EXPORTS, ListPage, download
from core.web.pages import Button, FormPage, Page, RecordPage
from settlement import services
from settlement.explain import explain
from settlement.exports import charge_rows
from settlement.filters import RunFilters, StatementFilters
from settlement.models import ChargeLine, Run, RunDay, Statement
from settlement.permissions import READ_STATEMENTS, SETTLE
from settlement.tables import RunTable, StatementTable

RUN_BUTTON = Button("Start a run", "run-new", SETTLE, icon="play")
DAYS = Prefetch("days", RunDay.objects.select_related("job").defer("readings", "registrations"))


class RunList(ListPage):
    model, table_class, filterset_class = Run, RunTable, RunFilters
    permission, related, buttons = SETTLE, ("started_by",), [RUN_BUTTON]
    title = "Settlement runs"
    lead = "A run settles each Operating Day by itself, under that day's rules."
    empty = "No runs yet. Upload prices and meter data, and then start one."

    def rows(self) -> Any:
        return super().rows().prefetch_related(DAYS)


class RunForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Run
        fields = ("first_day", "last_day", "allow_gaps")


class NewRun(FormPage):
    permission, form_class = SETTLE, RunForm
    title, submit_label, back = "Start a settlement run", "Settle", "runs"
    lead = "Each day that settles gets new statements. Earlier ones are kept as they were."

    def perform(self, values: dict[str, Any]) -> Run:
        return services.start_run(actor=self.actor, now=self.now, **values)


class RunPage(RecordPage):
    model, permission, template_name = Run, SETTLE, "settlement/run.html"

    def rows(self) -> Any:
        return super().rows().prefetch_related(DAYS)


class StatementList(ListPage):
    model, table_class, filterset_class = Statement, StatementTable, StatementFilters
    permission, related, buttons = READ_STATEMENTS, ("qse",), [RUN_BUTTON]
    template_name = "settlement/statements.html"
    title = "Statements"
    lead = "A positive amount is a charge to the QSE, and a negative one a payment."
    empty = "No statements yet. A QSE gets one when ERCOT settles an Operating Day."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.GET.get("export") == "lines" and self.filters.is_valid():
            return download("charges", "csv", charge_rows(self.filters.qs))
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        rows = self.table.data.data.newest().order_by("-operating_day")
        by_day = dict(rows.values_list("operating_day").annotate(Sum("total")))
        if not by_day:
            return {}
        days = market_time.days(min(by_day), max(by_day))[-92:]
        amounts = {"Net amount": [by_day.get(day) for day in days]}
        return {
            "total": sum(by_day.values()),
            "days": len(by_day),
            "chart": charts.by_day("Net amount by Operating Day", amounts, days, show=text.money),
        }


class StatementPage(RecordPage):
    model, permission, related = Statement, READ_STATEMENTS, ("qse",)
    template_name = "settlement/statement.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (kind := request.GET.get("export")) in EXPORTS:
            rows = charge_rows(self.rows().filter(pk=self.record.pk))
            return download(str(self.record), kind, rows)
        return super().get(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        statement, day = self.record, self.record.operating_day
        lines = list(statement.lines.all())
        amounts = {str(line): line.amounts for line in lines}
        intervals = [
            (number, name, list(zip(lines, row, strict=True)), sum(row))
            for number, (name, *row) in enumerate(
                zip(charts.interval_names(day), *amounts.values(), strict=True), 1
            )
        ]
        return {
            "lines": lines,
            "intervals": intervals,
            "chart": charts.by_interval(
                "Amount by Settlement Interval", amounts, day, show=text.money
            ),
            "versions": self.rows().filter(qse=statement.qse, operating_day=day),
        }


class ExplanationPage(Page):
    model, permission, template_name = ChargeLine, READ_STATEMENTS, "settlement/explanation.html"

    def context(self) -> dict[str, Any]:
        line, interval = (
            get_object_or_404(self.rows(), pk=self.kwargs["pk"]),
            self.kwargs["interval"],
        )
        names = charts.interval_names(line.statement.operating_day)
        if not 1 <= interval <= len(names):
            raise Http404
        return {
            "title": f"{line}, interval {interval}",
            "line": line,
            "interval_name": names[interval - 1],
            "explanation": explain(line, interval),
            "previous": interval - 1,
            "next": interval + 1 if interval < len(names) else 0,
        }
