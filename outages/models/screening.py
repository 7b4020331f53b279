"""The network screen's latest result for an Outage, and the windows that coordinators propose."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from accounts.models import User
from core import text
from core.choices import Choice
from outages.models.outages import Outage
from outages.rules.verdicts import VERDICTS


class Study(models.Model):
    """The screen's result for an Outage.

    It is kept apart from the Outage, so that studying changes no version and no history.
    """

    outage = models.OneToOneField(Outage, models.CASCADE, primary_key=True, related_name="study")
    verdict = models.CharField(max_length=20, choices=VERDICTS)
    # The text of a `selectors.bases.Basis`, and the fields of a `selectors.results.Result`.
    basis = models.CharField(max_length=100)
    result = models.JSONField(encoder=DjangoJSONEncoder)
    studied_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Study of Outage {self.outage_id}"


class Answer(Choice):
    ACCEPTED = "accepted"
    DECLINED = "declined"
    RETRACTED = "retracted"
    REPLACED = "replaced"


class WindowProposal(models.Model):
    """Other hours that a coordinator offers. Each step is also in the Outage's history."""

    outage = models.ForeignKey(Outage, models.PROTECT, related_name="proposals")
    start = models.DateTimeField()
    end = models.DateTimeField()
    note = models.TextField(blank=True)
    # A digest of the request as it stood. The proposal lapses once that changes.
    made_for = models.CharField(max_length=16)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    proposed_at = models.DateTimeField()
    answer = models.CharField(max_length=10, choices=Answer.choices(), blank=True)
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                name="one_unanswered_window", fields=["outage"], condition=models.Q(answer="")
            )
        ]

    def __str__(self) -> str:
        return f"{text.when(self.start)} to {text.when(self.end)}"
