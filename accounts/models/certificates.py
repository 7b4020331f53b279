"""The certificates that sign a client's XML messages, and the nonces of those messages."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Self

from cryptography import x509
from django.conf import settings
from django.db import models
from django.urls import reverse

from core import market_time
from core.access import Role
from core.choices import Choice
from core.history import Tracked, keep_history

if TYPE_CHECKING:
    from accounts.models.directory import User


WARN_BEFORE_EXPIRY = timedelta(days=30)


class Status(Choice):
    """Whether a certificate can sign messages, or why not."""

    PENDING = "pending", "Not valid yet"
    ACTIVE = "active"
    EXPIRED = "expired"
    REVOKED = "revoked"


CERTIFICATE_STATUSES = Status.choices()


class CertificateQuerySet(models.QuerySet["Certificate"]):
    """Certificates, which their user and the Security Administrators see."""

    def visible_to(self, user: "User") -> Self:
        if user.role == Role.ADMIN:
            return self.filter(user__organisation=user.organisation_id)
        return self.filter(user=user)


@keep_history(exclude=["last_used_at"])
class Certificate(Tracked):
    """An X.509 certificate. A message that its key signs acts as its user.

    A certificate is public, so any number of organizations may register the same one. It is the
    signed message that says which organization it is from.
    """

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="certificates",
        verbose_name="acts as",
        editable=False,
    )
    name = models.CharField(max_length=100, help_text="What will use it, such as 'Outage planner'.")
    pem = models.TextField(editable=False)
    fingerprint = models.CharField("SHA-256 fingerprint", max_length=64, editable=False)
    subject = models.TextField(editable=False)
    issuer = models.TextField(editable=False)
    valid_from = models.DateTimeField(editable=False)
    expires_at = models.DateTimeField("expires", editable=False)
    last_used_at = models.DateTimeField("last used", null=True, editable=False)
    revoked_at = models.DateTimeField("revoked", null=True, editable=False)

    objects = CertificateQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    def get_user_display(self) -> str:
        return f"{self.user} ({self.user.get_role_display()})"

    def parsed(self) -> x509.Certificate:
        return x509.load_pem_x509_certificate(self.pem.encode())

    def status_at(self, now: datetime) -> Status:
        if self.revoked_at:
            return Status.REVOKED
        if now > self.expires_at:
            return Status.EXPIRED
        return Status.PENDING if now < self.valid_from else Status.ACTIVE

    @property
    def status(self) -> Status:
        return self.status_at(market_time.now())

    def get_status_display(self) -> str:
        return self.status.label

    @property
    def expires_soon(self) -> bool:
        is_near = self.expires_at - market_time.now() <= WARN_BEFORE_EXPIRY
        return is_near and self.status == Status.ACTIVE


class Nonce(models.Model):
    """An XML message that was received, kept to recognize a repeat of it."""

    organisation = models.ForeignKey(
        "accounts.Organisation", models.PROTECT, related_name="+", db_index=False
    )
    # Both are SHA-256 digests, since the sender chooses the length of each.
    value = models.CharField(max_length=64)
    message = models.CharField(max_length=64)
    verb = models.CharField(max_length=10, blank=True)
    # The id and version of each record that its reply held.
    records = models.JSONField(default=list)
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_message_per_nonce", fields=["organisation", "value", "message"]
            )
        ]
