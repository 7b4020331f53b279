"""One search over the history of every kind of record."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db.models import Q
from django.utils.text import capfirst

from accounts.models import User
from core import market_time
from core.access import STAFF_ROLES, Permission
from core.exact import plain
from core.files.models import Upload
from core.history import Tracked
from core.rulebook.models import RuleChange
from core.tables.data import Link, Table
from reports.definition import FIRST_DAY, Option, Report, Result, days_from_today

MOST = 1000
NAMES = ("code", "equipment", "name", "legal_name", "site", "origin", "resource__code")


def _has(model: Any, path: str) -> bool:
    name, is_relation, _ = path.partition("__")
    return any(
        (field.name, field.is_relation) == (name, bool(is_relation)) for field in model._meta.fields
    )


def _matching(words: str, actor: str, *fields: str) -> Q:
    paths = (*fields, f"{actor}__name", f"{actor}__email", f"{actor}__organisation__code")
    return (
        Q(*(Q(**{f"{path}__icontains": words}) for path in paths), _connector=Q.OR)
        if words
        else Q()
    )


def _entries(words: str, span: tuple[datetime, datetime], user: User) -> Iterator[list[Any]]:
    """ERCOT's staff see every company's users here, and otherwise only the records that they
    may open.
    """
    for model in (each for each in apps.get_models() if issubclass(each, Tracked)):
        records: Any = model._default_manager
        kept = records.model._meta.get_field("versions").related_model
        names = [f"pgh_obj__{name}" for name in NAMES if _has(model, name)]
        rows = kept.objects.filter(
            _matching(words, "changed_by", "change_note", *names), changed_at__range=span
        )
        rows = (
            rows
            if model is User
            else rows.filter(pgh_obj__in=records.visible_to(user).values("pk"))
        )
        newest = list(
            rows.select_related("changed_by__organisation").order_by("-changed_at", "-pgh_id")[
                :MOST
            ]
        )
        subjects = records.select_related().in_bulk({row.pgh_obj_id for row in newest})
        for row in newest:
            subject = subjects[row.pgh_obj_id]
            name = str(subject) if model is User else Link(str(subject), subject.get_absolute_url())
            yield [
                row.changed_at,
                row.changed_by.signature if row.changed_by else "Tieline",
                capfirst(model._meta.verbose_name),
                name,
                row.change_note,
            ]
    files = Upload.objects.visible_to(user).filter(
        _matching(words, "actor", "name"), received_at__range=span
    )
    for upload in files.select_related("actor__organisation", "job")[:MOST]:
        yield [
            upload.received_at,
            upload.actor.signature,
            "File",
            Link(upload.name, upload.get_absolute_url()),
            upload.job and upload.job.message,
        ]
    for change in RuleChange.objects.filter(
        _matching(words, "made_by", "rule", "reason"), made_at__range=span
    ).select_related("made_by__organisation")[:MOST]:
        yield [
            change.made_at,
            change.made_by.signature,
            "Rule",
            change.rule,
            f"{plain(change.value)} from {change.effective_from}: {change.reason}",
        ]


def produce(words: str, first: date, last: date, *, user: User, now: datetime) -> Result:
    found = sorted(
        _entries(words, (market_time.day_start(first), market_time.day_end(last)), user),
        key=lambda row: row[0],
        reverse=True,
    )
    notes = [f"Only the newest {MOST:,} are listed. Narrow the search for more."] * (
        len(found) >= MOST
    )
    return Result(
        [Table("Changes", ["When", "Who", "Kind", "Record", "What"], found[:MOST])], notes
    )


REPORT = Report(
    "audit-log",
    "Audit log",
    "",
    "Every change, with who made it. The database refuses edits to this log.",
    [
        Option("search", "words", lambda now: "", "in the note, the record's name or the user's"),
        FIRST_DAY,
        Option("to", "day", days_from_today(0), "today by default"),
    ],
    produce,
    Permission("search the audit log", staff=STAFF_ROLES),
)
