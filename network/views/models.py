"""The list of network models, and each model's drawing, equipment and screen."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from core import market_time
from core.web.data_tables import exported, presented
from core.web.lists import EXPORTS, ListPage
from core.web.pages import Button
from core.web.records import DetailPage, EditPage
from network import selectors
from network.engine.terms import NOTHING_OUT, Out, Screening, Unsolvable
from network.filters import ModelFilters
from network.forms import MODEL_SECTIONS, StudyForm
from network.models import NetworkModel
from network.permissions import KEEP_MODELS, READ_MODEL
from network.selectors import coverage, typed
from network.selectors.versions import with_standing
from network.services import versions
from network.tables import ModelTable, equipment_table
from registry.permissions import KEEP_ELEMENTS

MAX_BUSES_FOUND = 12
UNMAPPED_BUTTON = Button(
    "Unmapped equipment", "report-network-unmapped", tone="outline-secondary", icon="unlink"
)
CREATE_BUTTON = Button("Create elements", "network-elements-new", KEEP_ELEMENTS)


class ModelList(ListPage):
    model = NetworkModel
    permission = READ_MODEL
    table_class = ModelTable
    filterset_class = ModelFilters
    title = "Network models"
    lead = "The power flow cases on which Outages are screened. Only ERCOT and TSPs see them."
    empty = "No model yet. ERCOT uploads a PSS/E RAW case of version 33, 34 or 35."
    buttons = [
        UNMAPPED_BUTTON,
        Button("Upload a model", "upload-new", KEEP_MODELS, icon="upload"),
    ]

    def rows(self) -> Any:
        return with_standing(super().rows(), market_time.operating_day(self.now))


class ModelPage(DetailPage):
    model = NetworkModel
    permission = READ_MODEL
    template_name = "network/model.html"
    sections = MODEL_SECTIONS
    summary_fields = "bus_count element_count unit_count load_mw raw_version title"
    buttons = [CREATE_BUTTON]

    def rows(self) -> Any:
        return with_standing(super().rows(), market_time.operating_day(self.now))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.asked("export") not in EXPORTS:
            return super().get(request, *args, **kwargs)
        case = selectors.case_of(self.record)
        mappings = coverage.mappings_by_equipment(case, user=self.actor)
        table = equipment_table(case, typed.all_equipment(case), mappings)
        return exported(str(self.record), [table], self.asked("export"), "1")

    def context(self) -> dict[str, Any]:
        form = StudyForm(self.request.GET)
        form.is_valid()
        branches, buses = self._found(form)
        reader = typed.OutReader(self.record, self.actor)
        request, already_out = self._outs(form, reader)
        screening = self._screening(form, request, already_out)
        findings = screening.findings if screening else ()
        drawing = selectors.drawing(
            self.record,
            request=request,
            already_out=already_out,
            findings=findings,
            branches=branches,
            buses=buses,
        )
        case = selectors.case_of(self.record)
        drawn = {each.bus.number for each in drawing.buses}
        find_url = f"{self.request.path}?find="
        table = equipment_table(
            case,
            (each for each in typed.all_equipment(case) if drawn.intersection(each.buses)),
            coverage.mappings_by_equipment(case, user=self.actor),
            title="Equipment at these buses",
            find_url=find_url,
        )
        return {
            "study_form": form,
            "notes": reader.notes,
            "screening": screening,
            "findings": [(finding, finding.describe(case)) for finding in findings],
            "drawing": drawing,
            "bus_url": find_url,
            "equipment": presented(table),
        }

    def _found(self, form: StudyForm) -> tuple[list[str], list[int]]:
        """The branches and buses to draw around."""
        words = form.cleaned_data.get("find")
        case = selectors.case_of(self.record)
        if not words:
            return [], []
        if element := case.find_element(words):
            return [element.name], []
        if at_bus := case.find_unit(words) or case.find_load(words):
            return [], list(at_bus.buses)
        buses = typed.buses_matching(case, words)
        if not buses:
            form.add_error("find", f"No bus, branch, unit or Load matches {words}.")
        return [], buses[:MAX_BUSES_FOUND]

    def _outs(self, form: StudyForm, reader: typed.OutReader) -> tuple[Out, Out]:
        request = reader.read("request", form.cleaned_data.get("request", ""))
        already_out = reader.read("out", form.cleaned_data.get("out", ""))
        for field, messages in reader.problems.items():
            for message in messages:
                form.add_error(field, message)
        return (NOTHING_OUT, NOTHING_OUT) if reader.problems else (request, already_out)

    def _screening(self, form: StudyForm, request: Out, already_out: Out) -> Screening | None:
        if form.errors or not request:
            return None
        percent = form.cleaned_data["load_percent"]
        scale = 1.0 if percent is None else float(percent) / 100
        try:
            screener = selectors.screener(self.record)
            return screener.screen(request, already_out=already_out, load_scale=scale)
        except Unsolvable as error:
            form.add_error("request", str(error))
            return None


class EditModel(EditPage):
    model = NetworkModel
    permission = KEEP_MODELS
    sections = MODEL_SECTIONS
    save = versions.change_model
    lead = "To change the case itself, upload a new file."
