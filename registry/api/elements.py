"""Transmission Elements, over REST."""

from core.api.views import EditableEndpoint, writes_need
from core.web.forms import field_names
from registry.api.warned import WarnedSerializer
from registry.filters import ElementFilters
from registry.forms import ELEMENT_SECTIONS
from registry.models import TransmissionElement
from registry.permissions import KEEP_ELEMENTS, READ_ELEMENTS
from registry.services import equipment


class ElementSerializer(WarnedSerializer):
    class Meta:
        model = TransmissionElement
        fields = ("id", "owner", *field_names(ELEMENT_SECTIONS), "warnings")
        extra_kwargs: dict[str, dict[str, list]] = {"code": {"validators": []}}


class ElementEndpoint(EditableEndpoint):
    """A TSP's Transmission Elements."""

    model = TransmissionElement
    serializer_class = ElementSerializer
    filterset_class = ElementFilters
    related = ("owner",)
    save = equipment.save_element
    permission = READ_ELEMENTS
    permissions = writes_need(KEEP_ELEMENTS)
