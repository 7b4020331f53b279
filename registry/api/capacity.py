"""The figures for total capacity, over REST."""

from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, writes_need
from core.web.forms import field_names
from registry.filters import FigureFilters
from registry.forms import FIGURE_SECTIONS
from registry.models.capacity import CapacityFigure
from registry.permissions import READ_CAPACITY, REVIEW
from registry.services import capacity


class CapacityFigureSerializer(ModelSerializer):
    class Meta:
        model = CapacityFigure
        fields = ("id", *field_names(FIGURE_SECTIONS))
        validators: list[object] = []
        extra_kwargs = {"subject": {"required": False}}


class FigureEndpoint(EditableEndpoint):
    """Percentages and MW that staff enter for total capacity (3.2.6.2.2)."""

    model = CapacityFigure
    serializer_class = CapacityFigureSerializer
    filterset_class = FigureFilters
    save = capacity.save
    permission = READ_CAPACITY
    permissions = writes_need(REVIEW)
