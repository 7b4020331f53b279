"""API tokens, over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import forms
from accounts.models import Token
from accounts.services import people, tokens
from core.access import SIGNED_IN
from core.api.fields import ModelSerializer
from core.api.views import Endpoint


class TokenSerializer(ModelSerializer):
    role = serializers.ChoiceField(
        forms.ROLE_CHOICES,
        write_only=True,
        required=False,
        help_text="Gives a program its own token.",
    )
    secret = serializers.CharField(read_only=True, allow_null=True, help_text="Shown only once.")

    class Meta:
        model = Token
        read_only_fields = ("id", "prefix", "created_at", "last_used_at", "revoked_at")
        fields = (*read_only_fields, "name", "expires_at", "role", "secret")


class TokenEndpoint(mixins.ListModelMixin, Endpoint):
    """Your API tokens, or for a Security Administrator the organization's."""

    model = Token
    serializer_class = TokenSerializer
    nouns = ("API token", "API tokens")
    summaries = {"revoke": "Revoke an API token"}
    permission = SIGNED_IN

    def create(self, request: Request) -> Response:
        token, secret = people.create_token(self.parse(), actor=self.actor, now=self.now)
        self.reply_to_keep = None  # The secret must not be stored, even to answer a repeat.
        token.secret = secret  # type: ignore[attr-defined]
        return self.reply(token, 201)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, pk: str) -> Response:
        token = self.get_object()
        tokens.revoke_token(token, now=self.now)
        return self.reply(token)
