"""Tests of Resources, over REST."""

from core.api.views import EditableEndpoint, writes_need
from core.web.forms import field_names
from registry.api.warned import WarnedSerializer
from registry.filters import ResourceTestFilters
from registry.forms import RESOURCE_TEST_SECTIONS
from registry.models import ResourceTest
from registry.permissions import REGISTER
from registry.services import equipment


class ResourceTestSerializer(WarnedSerializer):
    class Meta:
        model = ResourceTest
        fields = ("id", *field_names(RESOURCE_TEST_SECTIONS), "warnings")


class ResourceTestEndpoint(EditableEndpoint):
    """Net Dependable Capability tests and Governor tests."""

    model = ResourceTest
    serializer_class = ResourceTestSerializer
    filterset_class = ResourceTestFilters
    related = ("resource",)
    save = equipment.save_test
    permissions = writes_need(REGISTER)
