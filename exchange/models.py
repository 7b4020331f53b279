"""Webhooks and their deliveries, calendar feeds, and what XML requests said."""

import base64
import secrets
from datetime import datetime
from typing import Self

from django.conf import settings
from django.core.signing import Signer
from django.db import models
from django.urls import reverse
from django.utils.crypto import salted_hmac

from accounts.models import User
from core.history import Tracked, keep_history
from core.rulebook.models import SharedManager
from exchange.permissions import APPROVE_HOSTS, KEEP_WEBHOOKS
from outages.models import Outage
from registry.models.fields import flag

DELIVERY_STATUSES = [("queued", "Waiting"), ("succeeded", "Delivered"), ("failed", "Given up")]
ERCOT_XML = "ercot_xml"
MESSAGE_FORMATS = [("json", "JSON"), (ERCOT_XML, "ERCOT's XML (OutageStateChange)")]


def feed_signer() -> Signer:
    return Signer(salt="calendar feed", sep=".")


def new_salt() -> str:
    """The random part of a secret or an address, which no restore can give out again."""
    return secrets.token_hex(16)


def _salt_field() -> "models.CharField[str, str]":
    # Empty in what 0.1.0 issued, which goes by its id alone.
    return models.CharField(max_length=32, default="", db_default="", editable=False)


class OutageMessage(models.Model):
    """What an XML request said that an Outage has no field for. Replies repeat it."""

    outage = models.OneToOneField(Outage, models.PROTECT, related_name="message")
    extras = models.JSONField()


@keep_history()
class WebhookHost(Tracked):
    """A host that webhooks may call while a registrar approves it."""

    origin = models.CharField(
        max_length=300,
        unique=True,
        help_text="The scheme, host and any port, such as https://hooks.example.com.",
    )
    is_approved = models.BooleanField("approved", default=True)

    objects = SharedManager()

    class Meta:
        ordering = ["origin"]

    def __str__(self) -> str:
        return self.origin

    def get_absolute_url(self) -> str:
        return reverse("webhook-host", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return APPROVE_HOSTS.allows(user)


class WebhookQuerySet(models.QuerySet["Webhook"]):
    """Webhooks, and who sees them."""

    def visible_to(self, user: User) -> Self:
        """A participant's webhooks, or an ERCOT user's own, as its roles see different things."""
        if user.is_ercot:
            return self.filter(owner=user)
        return self.filter(owner__organisation=user.organisation_id)

    def running(self) -> Self:
        return self.filter(is_paused=False, is_removed=False, owner__is_active=True)


@keep_history(exclude=["scanned_at", "last_failure", "salt", "old_salt"])
class Webhook(Tracked):
    """A listener's address, which is told of what its owner may see."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    url = models.CharField("URL", max_length=1000)
    message_format = models.CharField(
        max_length=10,
        choices=MESSAGE_FORMATS,
        default="json",
        blank=True,
        help_text="ERCOT's XML is for an existing Outage Scheduler listener. "
        "The format cannot be changed later.",
    )
    outages = flag("send Outage events")
    registrations = flag("send registration events")
    statements = flag("send statement events")
    is_paused = flag("paused", help_text="Nothing is lost meanwhile.")
    created_at = models.DateTimeField("created", editable=False)
    scanned_at = models.DateTimeField(editable=False)
    rotations = models.PositiveIntegerField(default=0, editable=False)
    salt = _salt_field()
    old_salt = _salt_field()
    is_removed = models.BooleanField("removed", default=False, db_default=False, editable=False)
    last_failure = models.TextField(
        default="",
        db_default="",
        editable=False,
        help_text="The result of the latest attempt at a delivery, if it failed.",
    )
    old_secret_expires_at = models.DateTimeField(
        null=True,
        editable=False,
        help_text="Until then, messages are also signed with the secret before this one.",
    )

    objects = WebhookQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.url

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return KEEP_WEBHOOKS.allows(user) and not self.is_removed

    @property
    def status(self) -> str:
        if self.is_removed:
            return "removed"
        if self.is_paused:
            return "paused"
        return "failing" if self.last_failure else "active"

    def get_status_display(self) -> str:
        return self.status.capitalize()

    @property
    def is_ercot_xml(self) -> bool:
        return self.message_format == ERCOT_XML

    @property
    def key(self) -> bytes:
        return self._key_after(self.rotations, self.salt)

    def keys_at(self, now: datetime) -> list[bytes]:
        """The keys that sign a message: the old one while it lasts, and the current one."""
        if self.old_secret_expires_at and now < self.old_secret_expires_at:
            return [self._key_after(self.rotations - 1, self.old_salt), self.key]
        return [self.key]

    def _key_after(self, rotations: int, salt: str) -> bytes:
        # Derived from the installation's secret key, so a copy of the database does not hold it.
        name = f"{self.pk}.{rotations}" if rotations else str(self.pk)
        if salt:
            name = f"{name}.{salt}"
        return salted_hmac("webhook", name, algorithm="sha256").digest()

    @property
    def secret(self) -> str:
        return f"whsec_{base64.b64encode(self.key).decode()}"


class Delivery(models.Model):
    """One event for one webhook, with each attempt to send it."""

    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="deliveries")
    event = models.CharField(max_length=60)
    body = models.TextField()
    status = models.CharField(max_length=10, choices=DELIVERY_STATUSES, default="queued")
    attempts = models.JSONField(default=list, help_text="The time and the result of each.")
    due_at = models.DateTimeField(null=True, db_index=True)
    # Those of one series are sent strictly in order, as ERCOT's XML has no version to sort by.
    series = models.CharField(max_length=60, blank=True, default="")

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(name="one_delivery", fields=["webhook", "event"])]


class FeedQuerySet(models.QuerySet["Feed"]):
    """Calendar feeds, and who sees them."""

    def visible_to(self, user: User) -> Self:
        if user.role == "admin":
            return self.filter(owner__organisation=user.organisation_id)
        return self.filter(owner=user)


@keep_history(exclude=["salt"])
class Feed(Tracked):
    """A calendar of the Outages that its owner may see, open to whoever has its address."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    name = models.CharField(max_length=100, help_text="Such as 'Plant calendar'.")
    status = models.CharField(
        max_length=10,
        choices=[("active", "Active"), ("revoked", "Revoked")],
        default="active",
        editable=False,
    )
    salt = _salt_field()

    objects = FeedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("feed", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return self.status == "active"

    @property
    def address(self) -> str:
        name = f"{self.pk}-{self.salt}" if self.salt else str(self.pk)
        return settings.SITE_URL + reverse("calendar", args=[feed_signer().sign(name)])
