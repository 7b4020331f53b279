"""Network models, mappings and Model Loads, over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import EditableEndpoint, TrackedEndpoint, step_action, writes_need
from network import selectors, steps
from network.api import serializers
from network.filters import MappingFilters, ModelFilters, ModelLoadFilters
from network.models import Mapping, ModelLoad, NetworkModel
from network.permissions import KEEP_MAPPINGS, KEEP_MODELS, READ_MODEL, SUBMIT_MODEL_LOADS
from network.selectors.typed import all_equipment
from network.services import mappings, model_loads, versions
from network.tables import megawatts
from registry.permissions import KEEP_ELEMENTS


class NetworkModelEndpoint(TrackedEndpoint):
    """The dated versions of the network model. To add one, upload a PSS/E RAW file."""

    model = NetworkModel
    serializer_class = serializers.NetworkModelSerializer
    filterset_class = ModelFilters
    permission = READ_MODEL
    permissions = {"partial_update": KEEP_MODELS}

    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename, redate or withdraw it."""
        model = self.get_current()
        return self.reply(
            versions.change_model(model, self.parse(), actor=self.actor, now=self.now)
        )

    @extend_schema(responses=serializers.ModelEquipmentSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def equipment(self, request: Request, pk: str) -> Response:
        """Its branches, units and Loads, by the names that mappings and the screen use."""
        equipment = all_equipment(selectors.case_of(self.get_object()))
        rows = [each._asdict() | {"mw": megawatts(each.mw)} for each in equipment]
        return self.paged(rows, serializers.ModelEquipmentSerializer)


class MappingEndpoint(EditableEndpoint):
    """What each Resource and Transmission Element is called in the network model."""

    model = Mapping
    related = ("resource", "element")
    serializer_class = serializers.NetworkMappingSerializer
    filterset_class = MappingFilters
    save = mappings.save_mapping
    permission = READ_MODEL
    permissions = writes_need(KEEP_MAPPINGS)

    @extend_schema(
        request=serializers.ElementsFromModelSerializer,
        responses={201: serializers.NetworkMappingSerializer(many=True)},
    )
    @action(
        ["post"],
        detail=False,
        url_path="create-elements",
        permission=KEEP_ELEMENTS,
        filter_backends=[],
        pagination_class=None,
    )
    def create_elements(self, request: Request) -> Response:
        """Register branches of the model as your Transmission Elements: all of them, or none."""
        values = self.parse(serializers.ElementsFromModelSerializer)
        created = mappings.create_elements(**values, actor=self.actor, now=self.now)
        return Response(self.get_serializer(created, many=True).data, 201)


class ModelLoadEndpoint(EditableEndpoint):
    """Model Loads and their rollover plans (3.10.7.2). A change goes to ERCOT for review."""

    model = ModelLoad
    related = ("owner", "load_zone")
    serializer_class = serializers.ModelLoadSerializer
    filterset_class = ModelLoadFilters
    save = model_loads.submit
    permission = READ_MODEL
    permissions = writes_need(SUBMIT_MODEL_LOADS)

    approve = step_action(steps.APPROVE)
    send_back = step_action(steps.SEND_BACK)
    retire = step_action(steps.RETIRE)
