"""The steps that can be taken on the records of accounts."""

from rest_framework import serializers

from accounts import permissions
from accounts.forms import ROLE_CHOICES, RoleForm
from accounts.services import certificates, people
from core.api.fields import Serializer
from core.steps import Step

REVOKE_CERTIFICATE = Step(
    "revoke",
    "Revoke",
    "Messages signed with this certificate will be refused from now on.",
    permissions.KEEP_CERTIFICATES,
    certificates.revoke,
    lambda certificate: not certificate.revoked_at,
    tone="outline-danger",
)
CERTIFICATE_STEPS = (REVOKE_CERTIFICATE,)


class RoleSerializer(Serializer):
    role = serializers.ChoiceField(ROLE_CHOICES)


CHANGE_ROLE = Step(
    "change-role",
    "Change role",
    "The new role takes effect immediately, including for the user's tokens and certificates.",
    permissions.ADMINISTER,
    people.change_role,
    lambda user: user.is_active,
    form=RoleForm,
    serializer=RoleSerializer,
)
REMOVE = Step(
    "remove",
    "Remove",
    "Signs the user out, blocks future sign-ins and revokes the user's tokens and certificates.",
    permissions.ADMINISTER,
    people.remove,
    lambda user: user.is_active,
    tone="outline-danger",
)
STEPS = (CHANGE_ROLE, REMOVE)
