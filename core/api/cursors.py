"""Paging by cursor, with which a client keeps a copy of a list and misses no change."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Any

from django.core import signing
from django.db.models import Q, QuerySet
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from core.api.changes import Moment, Period, current_moment
from core.api.errors import CursorExpired
from core.api.policies import Pagination
from core.errors import InvalidInput

CURSOR = "cursor"
START = "start"
NOT_WITH_A_CURSOR = ("page", "ordering", "as_of")


@dataclass(frozen=True)
class Cursor:
    """A place in a round. Each round goes by primary key through what changed since the last."""

    # When the last whole round began. The first round has none, and lists every record.
    since: Moment | None = None
    # When this round began, and the last key that it has sent. Neither is set between rounds.
    until: Moment | None = None
    after: int | str | None = None

    def signed(self, salt: str) -> str:
        fields = [_written(self.since), _written(self.until), self.after]
        return signing.Signer(salt=salt).sign_object(fields, compress=True)

    @classmethod
    def read(cls, text: str, salt: str) -> "Cursor":
        if text in (START, ""):
            return cls()
        try:
            since, until, after = signing.Signer(salt=salt).unsign_object(text)
        except signing.BadSignature:
            raise CursorExpired("This list did not give you this cursor.") from None
        return cls(_read(since), _read(until), after)


def _written(moment: Moment | None) -> dict[str, Any] | None:
    return asdict(moment) | {"at": moment.at.isoformat()} if moment else None


def _read(fields: dict[str, Any] | None) -> Moment | None:
    if fields is None:
        return None
    fields["at"] = datetime.fromisoformat(fields["at"])
    return Moment(**fields)


def _salt(view: Any) -> str:
    """Another list, or another organization's view of this one, holds other records."""
    return f"cursor {view.basename} {getattr(view.request.user, 'organisation_id', '')}"


def asked_cursor(view: Any) -> Cursor | None:
    text = view.request.query_params.get(CURSOR)
    return None if text is None else Cursor.read(text, _salt(view))


class CursorOrPages(Pagination):
    """Numbered pages, unless the request has a `cursor`."""

    cursor: Cursor | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        cursor = asked_cursor(view)
        if cursor is None:
            return super().paginate_queryset(queryset, request, view)
        if refused := [name for name in NOT_WITH_A_CURSOR if request.query_params.get(name)]:
            raise InvalidInput({name: ["This cannot be used with a cursor."] for name in refused})
        assert view.moment
        if not all(view.moment.follows(each) for each in (cursor.since, cursor.until) if each):
            raise CursorExpired("The database was restored or moved after this cursor was given.")
        cursor = replace(cursor, until=cursor.until or view.moment)
        rows = _remaining(queryset, cursor, view)
        size = self.get_page_size(request) or self.page_size
        found = list(rows[: size + 1])
        page = found[:size]
        if len(found) > size:
            self.remaining = rows.count()
            self.cursor = replace(cursor, after=page[-1].pk)
        else:
            self.remaining = len(page)
            self.cursor = Cursor(since=cursor.until)
        self.request = request
        self.salt = _salt(view)
        return page

    def get_paginated_response(self, data: Any) -> Response:
        if self.cursor is None:
            return super().get_paginated_response(data)
        assert self.request
        signed = self.cursor.signed(self.salt)
        link = replace_query_param(self.request.build_absolute_uri(), CURSOR, signed)
        return Response(
            {
                "count": self.remaining,
                "next": link if self.cursor.until else None,
                "previous": None,
                "cursor": signed,
                "results": data,
            }
        )

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        about = "Only in the reply to a `cursor`. Send it to get what comes after these results."
        page["properties"][CURSOR] = {"type": "string", "description": about}
        return page

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        cursor = {
            "name": CURSOR,
            "in": "query",
            "required": False,
            "schema": {"type": "string"},
            "description": "`start` for every record, or the `cursor` of the last reply for "
            "those that are new or changed since. No commit is missed.",
        }
        return [*super().get_schema_operation_parameters(view), cursor]


def starting_moment(view: Any) -> Moment | None:
    """Taken before any row is read, since even the choice of visible rows may run a query."""
    if CURSOR not in view.request.query_params:
        return None
    return current_moment(view.model, now=view.now)


def _remaining(rows: QuerySet, cursor: Cursor, view: Any) -> QuerySet:
    if cursor.since and cursor.until:
        period = Period(cursor.since, cursor.until)
        changed = Q(pk__in=period.written(rows.model))
        rows = rows.filter(changed | view.changed_indirectly(period))
    if cursor.after is not None:
        rows = rows.filter(pk__gt=cursor.after)
    return rows.order_by("pk")
