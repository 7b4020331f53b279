"""One search over the history of every kind of record."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Model, Q
from django.utils.text import capfirst

from accounts.models import Token, User
from core import market_time
from core.access import STAFF_ROLES, Permission
from core.exact import plain
from core.files.models import Upload
from core.history import Tracked
from core.rulebook.models import HolidayEdit, RuleChange
from core.tables.data import DataTable, Link
from outages.models import OutagePlan
from reports.models import ROLLING, Posting
from reports.selectors.definition import FIRST_DAY, Option, Report, Result, days_from_today
from settlement.models import Run

MAX_CHANGES = 1000
NAMES = ("code", "equipment", "name", "legal_name", "site", "origin", "resource__code")


class Span(NamedTuple):
    """The time that is searched. Its end is not included."""

    start: datetime
    end: datetime


class Change(NamedTuple):
    """One row of the audit log."""

    at: datetime
    who: str
    kind: str
    record: Link | str
    what: str | None


@dataclass(frozen=True, kw_only=True)
class Source:
    """A model with no history of its own, each row of which tells of one act.

    `at` and `by` name its fields for the time and the user, and `searched` those with its words.
    """

    model: type[Model]
    kind: str
    at: str
    by: str
    searched: tuple[str, ...]
    record: Callable[[Any], Link | str]
    what: Callable[[Any], str | None]
    related: tuple[str, ...] = ()
    only: Q | None = None
    # False where `by` is only whose record it is.
    knows_actor: bool = True


def _link(row: Any) -> Link:
    return Link(str(row), row.get_absolute_url())


def _token(token: Token) -> str:
    return f"{token.name}, for {token.user.signature}"


SOURCES = (
    Source(
        model=Upload,
        kind="File",
        at="received_at",
        by="actor",
        searched=("name",),
        record=_link,
        what=lambda upload: upload.job and upload.job.message,
        related=("job",),
    ),
    Source(
        model=RuleChange,
        kind="Rule",
        at="made_at",
        by="made_by",
        searched=("rule", "reason"),
        record=lambda change: change.rule,
        what=lambda change: f"{plain(change.value)} from {change.effective_from}: {change.reason}",
    ),
    Source(
        model=HolidayEdit,
        kind="Holiday",
        at="made_at",
        by="made_by",
        searched=("name", "day"),
        record=lambda edit: f"{edit.day} {edit.name}".strip(),
        what=lambda edit: "Added as a holiday." if edit.is_holiday else "Removed as a holiday.",
    ),
    Source(
        model=Token,
        kind="API token",
        at="created_at",
        by="user",
        searched=("name",),
        record=_token,
        what=lambda token: "Created.",
    ),
    Source(
        model=Token,
        kind="API token",
        at="revoked_at",
        by="user",
        searched=("name",),
        record=_token,
        what=lambda token: "Revoked.",
        knows_actor=False,
    ),
    Source(
        model=OutagePlan,
        kind="Outage plan",
        at="submitted_at",
        by="submitted_by",
        searched=(),
        record=lambda plan: f"12-month plan {plan.pk}",
        what=lambda plan: "Confirmed with no changes." if plan.is_unchanged else "Submitted.",
    ),
    Source(
        model=Run,
        kind="Settlement run",
        at="started_at",
        by="started_by",
        searched=("first_day", "last_day"),
        record=_link,
        what=lambda run: f"Started ({run.get_kind_display().lower()}).",
    ),
    Source(
        model=Posting,
        kind="Posting",
        at="posted_at",
        by="posted_by",
        searched=("title",),
        record=_link,
        what=lambda posting: f"Posted version {posting.version}.",
        # The hourly reports would crowd out everything else.
        only=~Q(period=ROLLING),
    ),
)


def tracked_models() -> list[type[Tracked]]:
    return [model for model in apps.get_models() if issubclass(model, Tracked)]


def _has(model: Any, path: str) -> bool:
    name, is_relation, _ = path.partition("__")
    return any(
        (field.name, field.is_relation) == (name, bool(is_relation)) for field in model._meta.fields
    )


def _matching(words: str, kind: str, actor: str, *fields: str) -> Q:
    """The rows that have the words. Every row has them if they are the name of its kind."""
    if words.lower() in ("", kind.lower()):
        return Q()
    paths = (*fields, f"{actor}__name", f"{actor}__email", f"{actor}__organisation__code")
    return Q(*(Q(**{f"{path}__icontains": words}) for path in paths), _connector=Q.OR)


def _shown_to(user: User, model: type[Model]) -> Any:
    """Staff see every company's users and tokens here, and otherwise only what they may open."""
    rows: Any = model._default_manager
    return rows.all() if model in (User, Token) else rows.visible_to(user)


def _versions(model: type[Tracked], words: str, span: Span, user: User) -> Iterator[Change]:
    kind = capfirst(str(model._meta.verbose_name))
    options: Any = model._meta
    kept = options.get_field("versions").related_model
    names = [f"pgh_obj__{name}" for name in NAMES if _has(model, name)]
    rows = kept.objects.filter(
        _matching(words, kind, "changed_by", "change_note", *names),
        changed_at__gte=span.start,
        changed_at__lt=span.end,
        pgh_obj__in=_shown_to(user, model).values("pk"),
    ).select_related("changed_by__organisation")
    newest = list(rows.order_by("-changed_at", "-pgh_id")[:MAX_CHANGES])
    subjects = model._default_manager.select_related().in_bulk({row.pgh_obj_id for row in newest})
    for row in newest:
        subject = subjects[row.pgh_obj_id]
        yield Change(
            at=row.changed_at,
            who=row.changed_by.signature if row.changed_by else "Tieline",
            kind=kind,
            record=str(subject) if model is User else _link(subject),
            what=row.change_note,
        )


def _acts(source: Source, words: str, span: Span, user: User) -> Iterator[Change]:
    rows = _shown_to(user, source.model).filter(
        _matching(words, source.kind, source.by, *source.searched),
        source.only or Q(),
        **{f"{source.at}__gte": span.start, f"{source.at}__lt": span.end},
    )
    if source.model is Posting:
        rows = rows.defer("content")
    rows = rows.select_related(f"{source.by}__organisation", *source.related)
    for row in rows.order_by(f"-{source.at}", "-pk")[:MAX_CHANGES]:
        yield Change(
            at=getattr(row, source.at),
            who=getattr(row, source.by).signature if source.knows_actor else "Not recorded",
            kind=source.kind,
            record=source.record(row),
            what=source.what(row),
        )


def produce(words: str, first: date, last: date, *, user: User, now: datetime) -> Result:
    span = Span(market_time.day_start(first), market_time.day_end(last))
    found = [change for model in tracked_models() for change in _versions(model, words, span, user)]
    found += [change for source in SOURCES for change in _acts(source, words, span, user)]
    found.sort(key=lambda change: change.at, reverse=True)
    notes = []
    if len(found) >= MAX_CHANGES:
        notes.append(f"Only the newest {MAX_CHANGES:,} are listed. Narrow the search for more.")
    return Result(
        [DataTable("Changes", ["When", "Who", "Kind", "Record", "What"], found[:MAX_CHANGES])],
        notes,
    )


REPORT = Report(
    "audit-log",
    "Audit log",
    "",
    "Changes to records, rules, holidays and API tokens, and the files, runs and postings, "
    "with who made each. Passwords and sign-ins are not listed.",
    [
        Option(
            "search",
            "words",
            lambda now: "",
            "a kind, or words in the note, the record's name or the user's",
        ),
        FIRST_DAY,
        Option("to", "day", days_from_today(0), "today by default"),
    ],
    produce,
    Permission("search the audit log", staff=STAFF_ROLES),
)
