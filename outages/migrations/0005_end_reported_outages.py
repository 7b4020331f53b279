"""Release 0.1.0 left open for ever each outage that ERCOT's reports gave no actual end."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.db.models import Max
from django.utils import timezone

CENTRAL = ZoneInfo("America/Chicago")


def end_them(apps: Any, schema_editor: Any) -> None:
    Outage = apps.get_model("outages", "Outage")
    loaded = Outage.objects.filter(upload__isnull=False)

    @cache
    def day_of(upload: int) -> date:
        """The latest day that the file's rows speak of."""
        times = loaded.filter(upload=upload).aggregate(Max("actual_start"), Max("actual_end"))
        return max(filter(None, times.values())).astimezone(CENTRAL).date()

    # One that its owner has since changed is no longer known from the reports alone.
    for outage in loaded.filter(status="active", change_note__startswith="Loaded from"):
        outage.presumed_end = outage.planned_end
        if outage.reference.startswith("NP1-346"):
            outage.reported_day = day_of(outage.upload_id)
            day_end = datetime.combine(outage.reported_day + timedelta(1), time(), CENTRAL)
            outage.presumed_end = max(outage.planned_end, day_end)
        outage.ends_at = outage.presumed_end
        outage.version += 1
        outage.changed_at = timezone.now()
        outage.change_note = (
            "It is known only from ERCOT's reports, so it now counts until its planned end or the "
            "end of the last day reported, whichever is later."
        )
        outage.save()


class Migration(migrations.Migration):
    dependencies = [("outages", "0004_reported_outages")]

    operations = [migrations.RunPython(end_them, migrations.RunPython.noop)]
