"""Who sees an Outage, and the sets of Outages that pages and reports ask for."""

from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import TruncDate
from django.db.models.lookups import LessThan

from accounts.models import User
from core import market_time
from outages.models.second_looks import SecondLook
from outages.rules.terms import CLOSED, COUNTED, SCHEDULED, Status
from registry.models import Registration, TransmissionElement

if TYPE_CHECKING:
    from outages.models.outages import Outage  # noqa: F401

# A Current Operating Plan covers so many days ahead.
COP_DAYS = 7
# A draft, or one that was canceled without ever being submitted.
UNSENT = Q(status=Status.DRAFT) | Q(status=Status.CANCELLED, received_at=None)


def is_overdue(now: datetime) -> Q:
    """The condition that an Outage is still out after its planned end."""
    return Q(status=Status.ACTIVE, planned_end__lte=now, presumed_end=None)


class OutageQuerySet(models.QuerySet["Outage"]):
    """Outages, by who sees them and by where they stand."""

    def visible_to(self, user: User) -> Self:
        """A participant sees the Outages that fall in its time with the Resource."""
        own = user.organisation_id
        shared = self.filter(~UNSENT | Q(requester=own))
        if user.is_ercot:
            return shared
        involved = Registration.objects.involving(user).live()
        # Read first, so that the planner starts from a few Resources and not from every Outage.
        versions = list(involved.order_by().values_list("resource", "effective_from"))
        resources = {resource for resource, _ in versions}
        elements = list(TransmissionElement.objects.visible_to(user).values_list("pk", flat=True))
        then = involved.in_force_between(OuterRef("first_day"), OuterRef("last_day"))
        today = market_time.today()
        if any(first_day > today for _, first_day in versions):
            # An active Outage has no last day. A QSE that is yet to take over sees one only if it
            # runs into its days, and only once its first COP is due.
            last_instant = models.ExpressionWrapper(
                OuterRef("ends_at") - timedelta(seconds=1), models.DateTimeField()
            )
            due_back = TruncDate(last_instant, tzinfo=market_time.CENTRAL)
            is_near = Q(effective_from__lte=market_time.add_days(today, COP_DAYS))
            is_not_active = Q(LessThan(OuterRef("last_day"), date.max))
            then = then.filter(
                is_not_active
                | Q(effective_from__lte=today)
                | (is_near & Q(effective_from__lte=due_back))
            )
        ours = Q(resource__in=resources) & Exists(then.filter(resource=OuterRef("resource")))
        return shared.filter(ours | Q(element__in=elements))

    def needing_a_second_look(self, now: datetime) -> Self:
        raised = SecondLook.objects.filter(cleared_at=None, cause__status=Status.ACTIVE)
        return self.filter(pk__in=raised.values("outage"), status__in=SCHEDULED, ends_at__gt=now)

    def waiting(self) -> Self:
        """New requests and changes that a coordinator must answer."""
        return self.filter(answer_due_at__isnull=False)

    def current(self, now: datetime) -> Self:
        """Those that are under way, still to come, or waiting to be sent."""
        is_due = Q(ends_at__gt=now) | Q(status__in=[Status.ACTIVE, Status.DRAFT])
        return self.filter(is_due).exclude(status__in=CLOSED)

    def overdue(self, now: datetime) -> Self:
        return self.filter(is_overdue(now))

    def touching(self, start: datetime, end: datetime, *, now: datetime) -> Self:
        """Those that fall partly in the range. An overdue one goes on without end."""
        still_out = Q(ends_at__gt=start) | is_overdue(now)
        return self.filter(still_out, starts_at__lt=end)

    def counted_between(self, start: datetime, end: datetime, *, now: datetime) -> Self:
        return self.touching(start, end, now=now).filter(status__in=COUNTED)
