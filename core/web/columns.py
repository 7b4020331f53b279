"""Table columns that show a value for people and export it for machines."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse

from core import text
from core.templatetags.display import badge, deadline, term

FIGURE = {"th": {"class": "figure-cell"}, "td": {"class": "figure-cell"}}


class Table(tables.Table):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, default="", **kwargs)


class Typed(tables.Column):
    def render(self, value: Any) -> str:
        return text.show(value)

    def value(self, value: Any) -> Any:
        return value


class When(Typed):
    attrs = {"td": {"class": "text-nowrap"}}


class Deadline(When):
    def render(self, value: Any) -> str:
        return deadline(value)


class Figure(Typed):
    attrs = FIGURE


class Money(Figure):
    def render(self, value: Any) -> str:
        return text.money(value)


class Code(tables.Column):
    attrs = {"td": {"class": "code"}}

    def value(self, value: Any) -> str:
        return str(value)


class Link(Code):
    """Opens the record, as of the same day as the list."""

    def __init__(self, route: str, *args: Any, key: str = "id", **options: Any) -> None:
        def url(record: Any, table: Any) -> str:
            as_of = table.request.GET.get("as_of")
            return reverse(
                route, args=[getattr(record, key)], query={"as_of": as_of} if as_of else None
            )

        super().__init__(*args, linkify=url, **options)


class Term(tables.Column):
    def render(self, value: Any) -> str:
        return term(value)

    def value(self, value: Any) -> str:
        return str(value)


class Status(tables.Column):
    attrs = {"td": {"class": "code"}}

    def render(self, record: Any, bound_column: Any) -> str:
        path, _, name = str(bound_column.accessor).rpartition("__")
        return badge(tables.A(path).resolve(record), name)

    def value(self, value: Any) -> str:
        return str(value)
