"""Posts the Ancillary Service Obligations (4.2.1.2)."""

from collections import defaultdict
from datetime import date, datetime

from accounts.models import Organisation, User
from accounts.services.notices import notify
from core.tables.data import DataTable
from reports.selectors.load_shares import OBLIGATIONS, service_obligations
from reports.services.postings import post


def post_obligations(day: date, *, actor: User, now: datetime) -> None:
    """Posts each QSE's own rows to its Certified area, and notifies it whenever they change."""
    result = service_obligations(day, user=actor, now=now)
    [table] = result.tables
    rows_by_qse = defaultdict(list)
    for row in table.rows:
        rows_by_qse[row[table.columns.index("QSE")]].append(row)
    for qse in Organisation.objects.filter(code__in=rows_by_qse):
        own = DataTable(table.title, table.columns, rows_by_qse[qse.code])
        title = f"Ancillary Service Obligations for {day}"
        posting = post(
            OBLIGATIONS.name,
            day,
            title=title,
            section="4.2.1.2",
            to=qse,
            paragraphs=result.paragraphs,
            tables=[own],
            actor=actor,
            now=now,
        )
        if posting.posted_at == now:
            notify([qse], title, link=posting.get_absolute_url(), now=now)
