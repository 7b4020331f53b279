"""Resources, their versions, and requests for new versions."""

from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from accounts.models import User
from core import market_time
from core.choices import Choice
from core.history import Tracked, keep_history
from registry.models.details import Details
from registry.permissions import REGISTER, REVIEW
from registry.rules import classes, terms


class RegistrationStatus(Choice):
    """Where a request stands. An approved one is a version."""

    DRAFT = "draft"
    SUBMITTED = "submitted", "In review"
    RETURNED = "returned", "Sent back"
    APPROVED = "approved"
    REJECTED = "rejected"
    CANCELLED = "cancelled", "Canceled"


STATUS_CHOICES = RegistrationStatus.choices()
OPEN = (RegistrationStatus.DRAFT, RegistrationStatus.SUBMITTED, RegistrationStatus.RETURNED)


def in_zone(zone: str) -> Q:
    """The versions in the Forecast Zone, whether they name it or take it from their Load Zone."""
    load_zones = [code for code, default in terms.LOAD_ZONES.items() if default == zone]
    return Q(forecast_zone=zone) | Q(forecast_zone="", load_zone__code__in=load_zones)


def purpose_of(request: Any) -> str:
    """What a request asks for, as a verb."""
    if not request.based_on:
        return "register"
    is_retired = request.service == terms.Service.RETIRED
    return "retire" if is_retired and request.based_on.service != request.service else "change"


class ResourceQuerySet(models.QuerySet["Resource"]):
    """Queries of Resources, and who may see them."""

    def visible_to(self, user: User) -> Self:
        if user.is_ercot:
            return self
        return self.filter(pk__in=Registration.objects.live().involving(user).values("resource"))

    def run_today_by(self, user: User) -> Self:
        """Those that the user's organization owns, represents or connects today."""
        today = Registration.objects.in_force(market_time.today()).involving(user)
        return self.filter(pk__in=today.values("resource"))


class Resource(models.Model):
    """An All-Inclusive Resource. All that can change about it is in its versions."""

    code = models.CharField(max_length=64, unique=True)

    objects = ResourceQuerySet.as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("resource", args=[self.code])


class RegistrationQuerySet(models.QuerySet["Registration"]):
    """Queries of versions and requests, and who may see them."""

    def visible_to(self, user: User) -> Self:
        """The rows that involve the user, or all for ERCOT. A draft is its owner's alone."""
        shared = self.exclude(~Q(resource_entity=user.organisation_id), status="draft")
        return shared if user.is_ercot else shared.involving(user)

    def involving(self, user: User) -> Self:
        own = user.organisation_id
        return self.filter(Q(resource_entity=own) | Q(qse=own) | Q(tsp=own))

    def requests(self) -> Self:
        """What was asked for, approved or not, and not made by a file or as another's effect."""
        return self.filter(is_migrated=False).exclude(status="approved", submitted_at=None)

    def live(self) -> Self:
        """Approved versions, less those that were replaced from their own first day."""
        return self.filter(
            Q(effective_to=None) | Q(effective_to__gt=F("effective_from")), status="approved"
        )

    def in_force(self, day: Any) -> Self:
        return self.in_force_between(day, day)

    def in_force_between(self, first: Any, last: Any) -> Self:
        return self.live().filter(
            Q(effective_to=None) | Q(effective_to__gt=first), effective_from__lte=last
        )


@keep_history()
class Registration(Details, Tracked):
    """A version of a Resource, or a request for one.

    A *request* is a row that has not been approved. Approval makes it a *version*, which is in
    force from `effective_from` until `effective_to`. The code uses those two words, and `details`
    where either will do. `registration` and `unit` mean the same in names that callers rely on.

    The field `version` is something else: as on every `Tracked` record, it counts the row's edits.
    """

    resource = models.ForeignKey(
        Resource, models.PROTECT, null=True, editable=False, related_name="registrations"
    )
    status = models.CharField(max_length=10, choices=STATUS_CHOICES, editable=False)
    is_migrated = models.BooleanField("migrated", default=False, editable=False)
    based_on = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )
    submitted_at = models.DateTimeField("submitted", null=True, editable=False)
    submitted_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    review_reason = models.TextField("registrar's note", blank=True, editable=False)
    effective_from = models.DateField(default=market_time.today)
    effective_to = models.DateField("replaced on", null=True, editable=False)

    objects = RegistrationQuerySet.as_manager()

    class Meta:
        ordering = ["-changed_at", "-id"]
        constraints = [
            models.UniqueConstraint(
                name="one_latest_version",
                fields=["resource"],
                condition=Q(status="approved", effective_to=None),
            )
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("registration", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def purpose(self) -> str:
        return purpose_of(self)

    @property
    def is_irr(self) -> bool:
        return classes.is_irr(fuel=self.fuel, run_of_river=self.run_of_river)

    @property
    def zone(self) -> str:
        """Its Forecast Zone, or nothing if that is not known."""
        default = terms.LOAD_ZONES.get(self.load_zone.code, "") if self.load_zone else ""
        return self.forecast_zone or str(default)

    def open_request(self) -> "Registration | None":
        """The owner's request for this Resource that is not yet decided, if there is one."""
        own = Registration.objects.filter(code=self.code, resource_entity=self.resource_entity_id)
        return own.filter(status__in=OPEN).first()

    def covers(self, day: date) -> bool:
        return self.effective_from <= day < (self.effective_to or date.max)

    def seasonal_hsl(self, day: date) -> Decimal:
        rating = getattr(self, f"{market_time.season(day)}_hsl_mw")
        return self.capacity_mw if rating is None else rating

    def is_run_by(self, user: User) -> bool:
        """Whether the user's organization acts for it. An IGR may name a TSP (16.5.1.1(3))."""
        agent = self.qse_id or (self.tsp_id if self.kind == terms.Kind.ISOLATED else None)
        return user.organisation_id in (self.resource_entity_id, agent)

    def involves(self, user: User) -> bool:
        return user.organisation_id in (self.resource_entity_id, self.qse_id, self.tsp_id)

    def may_edit(self, user: User) -> bool:
        return (
            self.is_open
            and self.resource_entity_id == user.organisation_id
            and REGISTER.allows(user)
        )

    may_attach = may_edit

    def may_comment(self, user: User) -> bool:
        is_owner = self.resource_entity_id == user.organisation_id and REGISTER.allows(user)
        return is_owner or REVIEW.allows(user)

    def changed(self, changes: dict[str, Any]) -> dict[str, Any]:
        return classes.with_changes(self.details(), changes, Registration().details())

    def details(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DETAILS}


DETAILS = tuple(field.name for field in Details._meta.fields)
