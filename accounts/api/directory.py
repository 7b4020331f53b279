"""Organizations, users and invitations, over REST."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import steps
from accounts.filters import InvitationFilters, OrganisationFilters, UserFilters
from accounts.models import Organisation, User
from accounts.permissions import ADMINISTER, INVITE_FIRST, KEEP_ORGANISATIONS, RESEND
from accounts.selectors import open_invitations
from accounts.services import invitations, organisations, people
from core.access import SIGNED_IN, OrganisationKind
from core.api.fields import ModelSerializer, Serializer
from core.api.views import Endpoint, TrackedEndpoint, step_action, writes_need


class OrganisationSerializer(ModelSerializer):
    class Meta:
        model = Organisation
        fields = ("code", "name", "kinds")


class OrganisationValuesSerializer(Serializer):
    name = serializers.CharField(max_length=255)
    code = serializers.CharField(
        max_length=64,
        required=False,
        allow_blank=True,
        help_text="Made from the name if it is left out. It cannot change.",
    )
    kinds = serializers.ListField(child=serializers.ChoiceField(OrganisationKind.choices()))


class PersonSerializer(Serializer):
    name = serializers.CharField(max_length=150)
    email = serializers.EmailField(max_length=254)


class UserSerializer(ModelSerializer):
    class Meta:
        model = User
        fields = ("id", "name", "email", "organisation", "role", "is_active")
        read_only_fields = ("organisation", "is_active")


class SentInvitationSerializer(serializers.Serializer):
    user = UserSerializer()
    link = serializers.CharField(
        allow_null=True,
        help_text="With no mail server, the link for you to pass on. It is shown only once.",
    )


class OrganisationEndpoint(TrackedEndpoint):
    """ERCOT and the Market Participants."""

    model = Organisation
    serializer_class = OrganisationSerializer
    filterset_class = OrganisationFilters
    permissions = writes_need(KEEP_ORGANISATIONS) | {"invite": INVITE_FIRST}
    summaries = {"invite": "Invite an organization's first Security Administrator"}
    lookup_field = "code"
    lookup_url_kwarg = "code"
    lookup_value_regex = r"[\w.\-]+"

    @extend_schema(request=OrganisationValuesSerializer)
    def create(self, request: Request) -> Response:
        """Add a Resource Entity, QSE, TSP or DSP."""
        values = self.parse(OrganisationValuesSerializer)
        return self.reply(organisations.save(None, values, actor=self.actor, now=self.now), 201)

    @extend_schema(request=OrganisationValuesSerializer)
    def partial_update(self, request: Request, code: str) -> Response:
        """Rename an organization, or change its kinds."""
        organisation = self.get_current()
        values = self.parse(OrganisationValuesSerializer)
        return self.reply(organisations.save(organisation, values, actor=self.actor, now=self.now))

    @extend_schema(request=PersonSerializer, responses={201: SentInvitationSerializer})
    @action(["post"], detail=True)
    def invite(self, request: Request, code: str) -> Response:
        """Invite its first Security Administrator, in place of any who has not accepted."""
        invitation = invitations.invite_first(
            self.get_object(), actor=self.actor, now=self.now, **self.parse(PersonSerializer)
        )
        self.reply_to_keep = None  # The link must not be stored, even to answer a repeat.
        return Response(SentInvitationSerializer(invitation).data, 201)


class InvitationEndpoint(mixins.ListModelMixin, Endpoint):
    """The people who were invited and have not chosen a password yet."""

    model = User
    serializer_class = UserSerializer
    filterset_class = InvitationFilters
    permission = RESEND
    summaries = {"list": "List open invitations", "resend": "Send an invitation again"}

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return User.objects.none()
        return open_invitations(self.actor)

    @extend_schema(request=None, responses=SentInvitationSerializer)
    @action(["post"], detail=True)
    def resend(self, request: Request, pk: str) -> Response:
        """Send a new link. Earlier links stop working."""
        invitation = invitations.resend(self.get_object(), actor=self.actor, now=self.now)
        self.reply_to_keep = None  # The link must not be stored, even to answer a repeat.
        return Response(SentInvitationSerializer(invitation).data)


class InvitationSerializer(steps.RoleSerializer):
    name = serializers.CharField(max_length=150)
    email = serializers.EmailField(max_length=254)


class UserEndpoint(TrackedEndpoint):
    """The people and programs of your own organization."""

    model = User
    serializer_class = UserSerializer
    filterset_class = UserFilters
    permissions = {"create": ADMINISTER, "me": SIGNED_IN}
    summaries = {"create": "Invite a user", "me": "Get the user that your token acts as"}

    @extend_schema(request=InvitationSerializer)
    def create(self, request: Request) -> Response:
        """Invite a person by email."""
        values = self.parse(InvitationSerializer)
        return self.reply(people.invite(actor=self.actor, now=self.now, **values), 201)

    @extend_schema(responses=UserSerializer)
    @action(detail=False, pagination_class=None, filter_backends=[])
    def me(self, request: Request) -> Response:
        """The user that your token acts as."""
        return self.reply(self.actor)

    change_role = step_action(steps.CHANGE_ROLE)
    remove = step_action(steps.REMOVE)
