from django import forms
from rest_framework import serializers

from accounts import people
from core.access import PARTICIPANT_ROLES, STAFF_ROLES
from core.api.fields import Serializer
from core.steps import Step

ROLE_CHOICES = [(role.value, role.label) for role in dict.fromkeys(PARTICIPANT_ROLES + STAFF_ROLES)]


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=ROLE_CHOICES)


class RoleSerializer(Serializer):
    role = serializers.ChoiceField(ROLE_CHOICES)


CHANGE_ROLE = Step(
    "change-role",
    "Change role",
    "The new role takes effect immediately, including for the user's tokens and certificates.",
    people.ADMINISTER,
    people.change_role,
    lambda user: user.is_active,
    form=RoleForm,
    serializer=RoleSerializer,
)
REMOVE = Step(
    "remove",
    "Remove",
    "Signs the user out, blocks future sign-ins and revokes the user's tokens and certificates.",
    people.ADMINISTER,
    people.remove,
    lambda user: user.is_active,
    tone="outline-danger",
)
STEPS = (CHANGE_ROLE, REMOVE)
