"""The figures for total capacity, as pages."""

from core.web.lists import ListPage
from core.web.pages import Button
from core.web.records import DetailPage, EditPage
from registry.filters import FigureFilters
from registry.forms import FIGURE_SECTIONS
from registry.models.capacity import OF_A_SUBJECT, CapacityFigure
from registry.permissions import READ_CAPACITY, REVIEW
from registry.services import capacity
from registry.tables import FigureTable


class FigureList(ListPage):
    model, table_class, filterset_class = CapacityFigure, FigureTable, FigureFilters
    permission, title = READ_CAPACITY, "Capacity figures"
    lead = (
        "What total capacity needs where no history is stored (3.2.6.2.2). "
        "ERCOT's unit list brings its own."
    )
    empty, buttons = (
        "No figures yet. A registrar enters them here.",
        [Button("Enter a figure", "capacity-figure-new", REVIEW)],
    )


class FigurePage(DetailPage):
    model, permission, sections = CapacityFigure, READ_CAPACITY, FIGURE_SECTIONS


class EditFigure(EditPage):
    model, permission, sections, save = CapacityFigure, REVIEW, FIGURE_SECTIONS, capacity.save
    title, back = "Enter a capacity figure", "capacity-figures"
    needed = {"subject": ("name", OF_A_SUBJECT)}
