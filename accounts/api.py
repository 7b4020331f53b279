from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import people, services, steps
from accounts.models import Notice, Organisation, Token, User
from accounts.views.directory import OrganisationFilters, UserFilters
from core.access import SIGNED_IN
from core.api.fields import ModelSerializer
from core.api.views import Endpoint, ReadEndpoint, TrackedEndpoint, step_action


class OrganisationSerializer(ModelSerializer):
    class Meta:
        model = Organisation
        fields = ("code", "name", "kinds")


class OrganisationEndpoint(ReadEndpoint):
    """ERCOT and the Market Participants."""

    model, serializer_class = Organisation, OrganisationSerializer
    filterset_class = OrganisationFilters
    lookup_field, lookup_url_kwarg, lookup_value_regex = "code", "code", r"[\w.\-]+"


class UserSerializer(ModelSerializer):
    class Meta:
        model = User
        fields = ("id", "name", "email", "organisation", "role", "is_active")
        read_only_fields = ("organisation", "is_active")


class InvitationSerializer(steps.RoleSerializer):
    name = serializers.CharField(max_length=150)
    email = serializers.EmailField(max_length=254)


class UserEndpoint(TrackedEndpoint):
    """The people and programs of your own organisation."""

    model, serializer_class, filterset_class = User, UserSerializer, UserFilters
    permissions = {"create": people.ADMINISTER, "me": SIGNED_IN}

    @extend_schema(request=InvitationSerializer)
    def create(self, request: Request) -> Response:
        """Invite a person by email."""
        values = self.parse(InvitationSerializer)
        return self.reply(people.invite(actor=self.actor, now=self.now, **values), 201)

    @extend_schema(responses=UserSerializer)
    @action(detail=False, pagination_class=None, filter_backends=[])
    def me(self, request: Request) -> Response:
        """Whom your token acts as."""
        return self.reply(self.actor)

    change_role = step_action(steps.CHANGE_ROLE)
    remove = step_action(steps.REMOVE)


class TokenSerializer(ModelSerializer):
    role = serializers.ChoiceField(
        steps.ROLE_CHOICES, write_only=True, required=False, help_text="Makes it a program's own."
    )
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Shown only once.")

    class Meta:
        model = Token
        read_only_fields = ("id", "prefix", "created_at", "last_used_at", "revoked_at")
        fields = (*read_only_fields, "name", "expires_at", "role", "secret")


class TokenEndpoint(mixins.ListModelMixin, Endpoint):
    """Your API tokens, or for a Security Administrator the organisation's."""

    model, serializer_class, permission = Token, TokenSerializer, SIGNED_IN

    def create(self, request: Request) -> Response:
        token, secret = people.create_token(self.parse(), actor=self.actor, now=self.now)
        self.reply_to_keep = None  # The secret must not be stored, even to answer a repeat.
        token.secret = secret  # type: ignore[attr-defined]
        return self.reply(token, 201)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, pk: str) -> Response:
        token = self.get_object()
        services.revoke_token(token, now=self.now)
        return self.reply(token)


class NoticeSerializer(ModelSerializer):
    class Meta:
        model = Notice
        fields = ("id", "subject", "body", "link", "created_at", "read_at")


class NoticeEndpoint(mixins.ListModelMixin, Endpoint):
    """Decisions, deadlines and reminders that were sent to you."""

    model, serializer_class, permission = Notice, NoticeSerializer, SIGNED_IN
