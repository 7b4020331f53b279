"""The days for which ERCOT's daily report of outages has been loaded."""

from django.db import models


class ReportedDay(models.Model):
    """A day whose report has been loaded.

    An outage that an earlier report lists, and this day's does not, ended before this day.
    """

    day = models.DateField(primary_key=True)

    def __str__(self) -> str:
        return str(self.day)
