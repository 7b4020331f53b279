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
    """The list of capacity figures."""

    model = CapacityFigure
    table_class = FigureTable
    filterset_class = FigureFilters
    permission = READ_CAPACITY
    title = "Capacity figures"
    lead = (
        "What total capacity needs where no history is stored (3.2.6.2.2). "
        "ERCOT's unit list brings its own."
    )
    empty = "No figures yet. A registrar enters them here."
    buttons = [Button("Enter a figure", "capacity-figure-new", REVIEW)]


class FigurePage(DetailPage):
    """The page of one capacity figure."""

    model = CapacityFigure
    permission = READ_CAPACITY
    sections = FIGURE_SECTIONS


class EditFigure(EditPage):
    """The form that enters or changes a capacity figure."""

    model = CapacityFigure
    permission = REVIEW
    sections = FIGURE_SECTIONS
    save = capacity.save
    title = "Enter a capacity figure"
    back = "capacity-figures"
    needed = {"subject": ("name", OF_A_SUBJECT)}
