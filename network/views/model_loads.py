"""Pages for Model Loads and their rollover plans."""

from typing import Any

from core import market_time
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from network import selectors
from network.filters import ModelLoadFilters
from network.forms import MODEL_LOAD_SECTIONS
from network.models import ModelLoad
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
            "drawing": selectors.drawing(model, branches=primaries, buses=buses),
            "bus_url": f"{model.get_absolute_url()}?find=",
        }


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


class ModelLoadStep(StepPage):
    model = ModelLoad
