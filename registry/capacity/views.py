"""The figures for total capacity, as pages and in the API."""

import django_tables2 as tables

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, writes_need
from core.web import columns
from core.web.forms import Section, field_names
from core.web.lists import ChoiceFilter, ListPage
from core.web.pages import Button
from core.web.records import AsOfFilters, DetailPage, EditPage
from registry.capacity import figures
from registry.models.capacity import FIGURES, OF_A_SUBJECT, CapacityFigure
from registry.permissions import READ_CAPACITY, REVIEW

SECTIONS = (Section("The figure", ["name", "subject", "season", "from_year", "value"]),)


class FigureFilters(AsOfFilters):
    searched = ("subject",)
    name = ChoiceFilter(choices=FIGURES, label="Figure")


class FigureTable(columns.Table):
    name = columns.Link("capacity-figure")
    subject = columns.Code()
    season = tables.Column()
    from_year = tables.Column()
    value = columns.Figure()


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
    model, permission, sections = CapacityFigure, READ_CAPACITY, SECTIONS


class EditFigure(EditPage):
    model, permission, sections, save = CapacityFigure, REVIEW, SECTIONS, figures.save
    title, back = "Enter a capacity figure", "capacity-figures"
    needed = {"subject": ("name", OF_A_SUBJECT)}


class CapacityFigureSerializer(ModelSerializer):
    class Meta:
        model = CapacityFigure
        fields = ("id", *field_names(SECTIONS))
        validators: list[object] = []
        extra_kwargs = {"subject": {"required": False}}


class FigureEndpoint(EditableEndpoint):
    """Percentages and MW that staff enter for total capacity (3.2.6.2.2)."""

    model, serializer_class, filterset_class = (
        CapacityFigure,
        CapacityFigureSerializer,
        FigureFilters,
    )
    save, permission, permissions = figures.save, READ_CAPACITY, writes_need(REVIEW)
