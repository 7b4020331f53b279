"""The filters that the Day-Ahead lists share with their API routes."""

from django.db.models import QuerySet

from core.web.lists import ChoiceFilter, CodeFilter, DayFilter, Filters
from core.web.records import AsOfFilters
from day_ahead import models


class BidFilters(Filters):
    searched = ("reference", "settlement_point", "sink", "resource", "service")
    operating_day = DayFilter(label="Operating Day")
    qse = CodeFilter("qse__code", label="QSE")
    kind = ChoiceFilter(choices=models.BID_KINDS, label="Kind")
    status = ChoiceFilter(choices=models.BID_STATUSES, label="Status")
    floor = ChoiceFilter(choices=[("below", "Below it")], label="Offer floor", method="below_floor")

    def below_floor(self, rows: QuerySet, name: str, value: str) -> QuerySet:
        return rows.exclude(floor_warning="")


class AwardFilters(Filters):
    searched = BidFilters.searched
    operating_day = DayFilter(label="Operating Day")
    qse = CodeFilter("qse__code", label="QSE")
    kind = ChoiceFilter(choices=models.AWARD_KINDS, label="Kind")


class CounterPartyFilters(AsOfFilters):
    searched = ("code", "name", "qses")


class CRRFilters(AsOfFilters):
    searched = ("code", "source__code", "sink__code")
    counter_party = CodeFilter("counter_party__code", label="Counter-Party")


class InvestigationFilters(Filters):
    searched = ("description", "finding")
    operating_day = DayFilter(label="Operating Day")
    status = ChoiceFilter(choices=models.INVESTIGATION_STATUSES, label="Status")
