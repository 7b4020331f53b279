"""Table columns that show a value for people and export it for machines."""

import re
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.formats import localize
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.timezone import template_localtime  # type: ignore[attr-defined]

from core import text
from core.templatetags.display import badge, deadline, term

# Text this long may wrap.
WORDY = 30
TAG = re.compile(r"<[^>]*>")
FIGURE = {"th": {"class": "figure-cell"}, "td": {"class": "figure-cell"}}


class Table(tables.Table):
    """The base of every list's table. An empty cell is left blank."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, default="", **kwargs)

    def body(self) -> SafeString:
        """The page's rows. A template would take longer over these than over all the rest."""
        styles = {column.name: column.attrs["td"].get("class") for column in self.columns}

        def cell(name: str, content: Any) -> str:
            shown = conditional_escape(localize(template_localtime(content)))
            is_wordy = len(shown) >= WORDY and len(TAG.sub("", shown)) >= WORDY
            style = styles[name] or ("wordy" if is_wordy else "")
            return f'<td class="{style}">{shown}</td>'

        rows = ("".join(cell(n, row.get_cell(n)) for n in styles) for row in self.paginated_rows)
        return mark_safe("".join(f"<tr>{cells}</tr>\n" for cells in rows))


class Typed(tables.Column):
    """A value shown in words, and exported with its type."""

    def render(self, value: Any) -> str:
        return text.show(value)

    def value(self, value: Any) -> Any:
        return value


class When(Typed):
    """A day or an instant, on one line."""

    attrs = {"td": {"class": "text-nowrap"}}


class Deadline(When):
    """An instant, flagged once it is due."""

    def render(self, value: Any) -> str:
        return deadline(value)


class Figure(Typed):
    """A number, aligned right."""

    attrs = FIGURE


class Money(Figure):
    """An amount in dollars."""

    def render(self, value: Any) -> str:
        return text.money(value)


class Code(tables.Column):
    """A code or a short name."""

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
    """Text whose acronyms are explained on hover."""

    def render(self, value: Any) -> str:
        return term(value)

    def value(self, value: Any) -> str:
        return str(value)


class Status(tables.Column):
    """A status, as a colored badge."""

    attrs = {"td": {"class": "code"}}

    def render(self, record: Any, bound_column: Any) -> str:
        path, _, name = str(bound_column.accessor).rpartition("__")
        return badge(tables.A(path).resolve(record), name)

    def value(self, value: Any) -> str:
        return str(value)
