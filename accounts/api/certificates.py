"""Certificates in the REST API."""

from django.db.models import Q
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import permissions, steps
from accounts.filters import CertificateFilters
from accounts.forms import ROLE_CHOICES
from accounts.models import CERTIFICATE_STATUSES, Certificate, User
from accounts.services import certificates
from core.api.changes import Period
from core.api.fields import ModelSerializer, Serializer
from core.api.views import TrackedEndpoint, step_action


class CertificateSerializer(ModelSerializer):
    status = serializers.ChoiceField(CERTIFICATE_STATUSES, read_only=True)
    user = serializers.IntegerField(source="user_id", read_only=True, help_text="Whom it acts as.")
    role = serializers.CharField(source="user.role", read_only=True)
    certificate = serializers.CharField(source="pem", read_only=True)

    class Meta:
        model = Certificate
        fields = (
            *("id", "version", "name", "status", "user", "role", "subject", "issuer"),
            *("fingerprint", "valid_from", "expires_at", "last_used_at", "revoked_at"),
            *("changed_at", "certificate"),
        )


class NewCertificateSerializer(Serializer):
    name = serializers.CharField(max_length=100)
    certificate = serializers.CharField(help_text="In PEM, without the private key.")
    role = serializers.ChoiceField(
        ROLE_CHOICES, required=False, help_text="If it is left out, the certificate acts as you."
    )


class CertificateEndpoint(TrackedEndpoint):
    """The X.509 certificates that sign your organization's Outage Scheduler XML."""

    model = Certificate
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilters
    permission = permissions.KEEP_CERTIFICATES
    related = ("user",)

    def changed_indirectly(self, period: Period) -> Q:
        """Its status goes by the clock, and its role is its user's."""
        between = (period.start.at, period.end.at)
        by_clock = Q(valid_from__range=between) | Q(expires_at__range=between)
        return by_clock | Q(user__in=period.written(User))

    @extend_schema(request=NewCertificateSerializer)
    def create(self, request: Request) -> Response:
        """Register a certificate."""
        values = self.parse(NewCertificateSerializer)
        values["certificate"] = values["certificate"].encode()
        return self.reply(certificates.register(actor=self.actor, now=self.now, **values), 201)

    revoke = step_action(steps.REVOKE_CERTIFICATE)
