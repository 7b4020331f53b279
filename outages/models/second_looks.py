"""The second looks that a Forced Outage calls for."""

from django.db import models


class SecondLook(models.Model):
    """A Forced Outage puts an accepted one in doubt (3.1.4.5(2)). Only coordinators see this."""

    outage = models.ForeignKey("outages.Outage", models.PROTECT, related_name="second_looks")
    cause = models.ForeignKey("outages.Outage", models.PROTECT, related_name="+")
    raised_at = models.DateTimeField()
    cleared_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_second_look", fields=["outage", "cause"])]
