"""The numbers by which ERCOT's XML knows groups of Outages."""

from django.db import models

from accounts.models import Organisation


class OutageGroup(models.Model):
    """A requester's name for a group of Outages. Its id is the group's number."""

    requester = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    name = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_group", fields=["requester", "name"])]
