"""DRF's defaults for parsing, permission, paging and ordering."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import IO, Any

from django.db.models import QuerySet
from rest_framework import filters, pagination, parsers, permissions
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from core.api.headers import WatchedQuery


class HoldsPermission(permissions.BasePermission):
    """Requires the permission that the endpoint names for the action."""

    def has_permission(self, request: Request, view: Any) -> bool:
        permission = view.permissions.get(view.action, view.permission)
        if permission and request.user.is_authenticated:
            permission.require(request.user)
        return permission is None or request.user.is_authenticated


class Pagination(pagination.PageNumberPagination):
    """Numbered pages, whose size the client may set."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_page_size(self, request: Request) -> int | None:
        """The reply names `page_size` as unknown if it is not a positive whole number."""
        size = super().get_page_size(request)
        query = request.query_params
        asked = query.get(self.page_size_query_param, "").strip()
        if isinstance(query, WatchedQuery) and not (asked.isdecimal() and asked.strip("0")):
            query.used.discard(self.page_size_query_param)
        return size


class StableOrdering(filters.OrderingFilter):
    """Ordering that breaks ties by id, or rows could repeat or vanish between pages."""

    def get_ordering(self, request: Request, queryset: QuerySet, view: Any) -> list[str] | None:
        ordering = super().get_ordering(request, queryset, view)
        return [*ordering, "pk"] if ordering else None

    def remove_invalid_fields(
        self, queryset: QuerySet, fields: Iterable[str], view: Any, request: Request
    ) -> list[str]:
        """The reply names `ordering` as unknown if the list cannot be sorted as it asks."""
        asked = list(fields)
        valid = super().remove_invalid_fields(queryset, asked, view, request)
        if valid != asked:
            view.query.used.discard(self.ordering_param)
        return valid


class ExactJSONParser(parsers.JSONParser):
    """Reads a JSON body of up to 10 MB, with its decimals as `Decimal`."""

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = 10 * 2**20
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise ParseError("The body is larger than 10 MB. Send it in parts, or as a file.")
        try:
            return json.loads(body, parse_float=Decimal, parse_constant=str)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
