from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Organisation, User
from accounts.views import OrganisationFilters
from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint


class OrganisationSerializer(ModelSerializer):
    class Meta:
        model = Organisation
        fields = ("code", "name", "kinds")


class OrganisationEndpoint(ReadEndpoint):
    """ERCOT and the Market Participants."""

    model, serializer_class = Organisation, OrganisationSerializer
    filterset_class = OrganisationFilters
    lookup_field, lookup_value_regex = "code", r"[\w.\-]+"


class UserSerializer(ModelSerializer):
    class Meta:
        model = User
        fields = ("id", "name", "email", "organisation", "role", "is_active")


class UserEndpoint(ReadEndpoint):
    """The people and programs of your own organisation."""

    model, serializer_class = User, UserSerializer

    @extend_schema(responses=UserSerializer)
    @action(detail=False, pagination_class=None)
    def me(self, request: Request) -> Response:
        """Whom your token acts as."""
        return self.reply(self.actor)
