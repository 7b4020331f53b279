"""Pages for Model Loads and their rollover plans."""

from decimal import Decimal
from typing import Any

from core import market_time
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from network import selectors
from network.engine.case import Case, Equipment
from network.filters import ModelLoadFilters
from network.forms import MODEL_LOAD_SECTIONS
from network.models import ModelLoad, ModelLoadStatus
from network.permissions import READ_MODEL, SUBMIT_MODEL_LOADS
from network.services import model_loads
from network.steps import MODEL_LOAD_STEPS
from network.tables import ModelLoadTable


class ModelLoadList(ListPage):
    model = ModelLoad
    permission = READ_MODEL
    related = ("owner", "load_zone")
    table_class = ModelLoadTable
    filterset_class = ModelLoadFilters
    title = "Model Loads"
    lead = (
        "Transmission Load connections, each in one Load Zone, and their rollover plans (3.10.7.2)."
    )
    empty = "No Model Loads yet. A TSP submits its own."
    buttons = [Button("Submit a Model Load", "model-load-new", SUBMIT_MODEL_LOADS)]


class ModelLoadPage(DetailPage):
    model = ModelLoad
    permission = READ_MODEL
    template_name = "network/model_load.html"
    sections = MODEL_LOAD_SECTIONS
    summary_fields = "owner"
    steps = MODEL_LOAD_STEPS

    def context(self) -> dict[str, Any]:
        model = selectors.model_in_force(market_time.operating_day(self.now))
        if model is None or not self.record.model_equipment:
            return {}
        case = selectors.case_of(model)
        load = case.find_load(self.record.model_equipment)
        if load is None:
            return {"lacking": [f"Load {self.record.model_equipment}"]}
        primaries = [plan["primary"] for plan in self.record.rollover_plans]
        buses = [*load.buses, *(int(plan["to_bus"]) for plan in self.record.rollover_plans)]
        lacking = [name for name in primaries if not case.find_element(name)]
        lacking += [f"bus {bus}" for bus in buses if bus not in case.bus]
        return {
            "lacking": lacking,
            "modeled": _describe(self.record, case, load),
            "drawing": selectors.drawing(model, branches=primaries, buses=buses),
            "bus_url": f"{model.get_absolute_url()}?find=",
        }


def _describe(model_load: ModelLoad, case: Case, load: Equipment) -> list[str]:
    """What a reviewer needs to compare the submission with the model."""
    home = case.bus[load.buses[0]]
    said = [f"In the model, Load {load.name} is {load.mw:,.1f} MW at {home.name or home.number}."]
    peaks = [each.get("peak_mw") for each in model_load.load_connections]
    if peaks and all(each not in (None, "") for each in peaks):
        said.append(f"Its connections add up to {sum(map(Decimal, peaks)):,.1f} MW.")
    for number in sorted({int(plan["to_bus"]) for plan in model_load.rollover_plans}):
        if bus := case.bus.get(number):
            said.append(f"It rolls over to bus {number} {bus.name}, at {bus.kv:g} kV.")
    return said


class EditModelLoad(EditPage):
    model = ModelLoad
    permission = SUBMIT_MODEL_LOADS
    sections = MODEL_LOAD_SECTIONS
    save = model_loads.submit
    needed = {"load_connections": None}
    title = "Submit a Model Load"
    lead = "ERCOT reviews it, and each change to it, before the screen follows its rollover plans."
    submit_label = "Submit"
    back = "model-loads"

    def perform(self, values: dict[str, Any]) -> ModelLoad:
        record = model_loads.submit(self.record, values, actor=self.actor, now=self.now)
        is_in_review = record.status == ModelLoadStatus.SUBMITTED
        self.announce("Submitted for ERCOT's review." if is_in_review else "Saved.")
        return record


class ModelLoadStep(StepPage):
    model = ModelLoad
