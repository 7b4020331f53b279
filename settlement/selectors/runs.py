"""What lists of runs read along with each row."""

from django.db.models import Prefetch

from settlement.models import RunDay

DAYS = Prefetch("days", RunDay.objects.select_related("job").defer("basis", "comparison"))
