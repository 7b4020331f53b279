"""What each app offers to the home page and to search."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

SHOWN = 6


@dataclass(frozen=True)
class Item:
    """One line of a panel, which links to its record."""

    title: str
    detail: str
    url: str
    status_of: Any = None


@dataclass(frozen=True)
class Panel:
    """A short list with a link to the rest. `needs_action` puts it first while it has items."""

    title: str
    items: list[Item]
    total: int
    url: str
    empty: str = ""
    needs_action: bool = False


def panel(
    title: str,
    rows: QuerySet,
    describe: Callable[[Any], str],
    *,
    url: str,
    empty: str = "",
    needs_action: bool = False,
) -> Panel:
    """A card of rows for the home page or for search.

    With no `empty` text, the panel is shown only when it has items.
    """
    shown: Iterable[Any] = rows[:SHOWN]
    items = [
        Item(str(row), describe(row), row.get_absolute_url(), row if _has_status(row) else None)
        for row in shown
    ]
    total = rows.count() if len(items) == SHOWN else len(items)
    return Panel(title, items, total, url, empty=empty, needs_action=needs_action)


def _has_status(row: Any) -> bool:
    return hasattr(row, "get_status_display")
