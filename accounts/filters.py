"""The filters of accounts, which pages and the API share."""

from typing import Any

from django.db.models import QuerySet

from core.access import OrganisationKind
from core.web.lists import ChoiceFilter, Filters
from core.web.records import AsOfFilters


class CertificateFilters(Filters):
    """Searches certificates."""

    searched = ("name", "subject", "fingerprint")


class OrganisationFilters(Filters):
    """Searches organizations, and picks them by kind."""

    searched = ("code", "name")
    kind = ChoiceFilter(choices=OrganisationKind.choices(), label="Kind", method="of_kind")

    def of_kind(self, rows: Any, name: str, kind: str) -> QuerySet:
        return rows.of_kind(OrganisationKind(kind))


class UserFilters(AsOfFilters):
    """Searches users, now or as of a day."""

    searched = ("name", "email")


class InvitationFilters(Filters):
    """Searches invitations by person or organization."""

    searched = ("name", "email", "organisation__name", "organisation__code")


class NoticeFilters(Filters):
    """Searches notices."""

    searched = ("subject", "body")


class TokenFilters(Filters):
    """Searches API tokens."""

    searched = ("name", "prefix")
