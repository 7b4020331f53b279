"""What the API stores for itself: replies to repeat, rate limits and last writes."""

from django.conf import settings
from django.db import models


class IdempotentReply(models.Model):
    """The reply to a POST that carried an Idempotency-Key, kept to answer a repeat."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    headers = models.JSONField()
    body = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_reply_per_key")]


class Allowance(models.Model):
    """How much of a rate limit has been used in its current period. See core.limits."""

    key = models.TextField(primary_key=True)
    period = models.BigIntegerField()
    used = models.IntegerField()


class LastWrite(models.Model):
    """The transaction that last changed a `Tracked` record. See core.api.changes."""

    pk = models.CompositePrimaryKey("table", "record")
    table = models.TextField()
    record = models.TextField()
    transaction = models.BigIntegerField()

    class Meta:
        indexes = [models.Index(name="writes_by_transaction", fields=["table", "transaction"])]
