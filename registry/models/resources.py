from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from accounts.models import Organisation, User
from core import market_time
from core.choices import Choice
from core.history import Tracked, keep_history
from registry.models.points import SettlementPoint
from registry.rules import classes, terms

MOST_MW = 10_000


class RegistrationStatus(Choice):
    DRAFT = "draft"
    SUBMITTED = "submitted", "In review"
    RETURNED = "returned", "Sent back"
    APPROVED = "approved"
    CANCELLED = "cancelled"


STATUS_CHOICES = RegistrationStatus.choices()
KIND_CHOICES = terms.Kind.choices()
OPEN = (RegistrationStatus.DRAFT, RegistrationStatus.SUBMITTED, RegistrationStatus.RETURNED)


def megawatts(label: str, **options: Any) -> Any:
    limits = [MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(MOST_MW))]
    return models.DecimalField(label, max_digits=11, decimal_places=6, validators=limits, **options)


def optional_organisation(kind: str, label: str, **options: Any) -> Any:
    return models.ForeignKey(
        Organisation,
        models.PROTECT,
        verbose_name=label,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kinds__contains": [kind]},
        **options,
    )


class ResourceQuerySet(models.QuerySet["Resource"]):
    def visible_to(self, user: User) -> Self:
        if user.is_ercot:
            return self
        return self.filter(pk__in=Registration.objects.live().involving(user).values("resource"))


class Resource(models.Model):
    """An All-Inclusive Resource. All that can change about it is in its Registrations."""

    code = models.CharField(max_length=64, unique=True)

    objects = ResourceQuerySet.as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("resource", args=[self.code])


class RegistrationQuerySet(models.QuerySet["Registration"]):
    def visible_to(self, user: User) -> Self:
        """A draft is its owner's alone."""
        shared = self.exclude(~Q(resource_entity=user.organisation_id), status="draft")
        return shared if user.is_ercot else shared.involving(user)

    def involving(self, user: User) -> Self:
        own = user.organisation_id
        return self.filter(Q(resource_entity=own) | Q(qse=own) | Q(tsp=own))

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
class Registration(Tracked):
    """One version of a Resource: a request until it is approved, and then in force for a span."""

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

    code = models.CharField(
        "Resource code",
        max_length=64,
        db_index=True,
        help_text="Its name in the Network Operations Model, such as ALPHA_G1.",
    )
    name = models.CharField(max_length=200, blank=True)
    kind = models.CharField(max_length=20, choices=KIND_CHOICES)
    fuel = models.CharField(max_length=10, choices=terms.Fuel.choices())
    run_of_river = models.BooleanField("run-of-the-river hydro", default=False)
    service = models.CharField(max_length=12, choices=terms.Service.choices(), default="operating")
    reliability = models.CharField(
        "reliability contract", max_length=12, choices=terms.Reliability.choices(), blank=True
    )

    resource_entity = optional_organisation("resource_entity", "Resource Entity", editable=False)
    qse = optional_organisation("qse", "QSE")
    tsp = optional_organisation("tsp", "TSP", help_text="The TSP that it connects to.")

    capacity_mw = megawatts("capacity, MW")
    winter_hsl_mw = megawatts("winter HSL, MW", null=True, blank=True)
    spring_hsl_mw = megawatts("spring HSL, MW", null=True, blank=True)
    summer_hsl_mw = megawatts("summer HSL, MW", null=True, blank=True)
    fall_hsl_mw = megawatts("fall HSL, MW", null=True, blank=True)

    load_zone = models.ForeignKey(
        SettlementPoint,
        models.PROTECT,
        verbose_name="Load Zone",
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"type": "load_zone"},
    )
    forecast_zone = models.CharField(
        "Forecast Zone",
        max_length=10,
        choices=terms.ForecastZone.choices(),
        blank=True,
        help_text="Leave empty to follow the Load Zone.",
    )
    settlement_point = models.CharField("Settlement Point", max_length=64, blank=True)
    station = models.CharField(max_length=64, blank=True)
    county = models.CharField(max_length=64, blank=True)
    pricing = models.CharField(
        max_length=10,
        choices=terms.Pricing.choices(),
        blank=True,
        help_text="Self-Serve Generators and DG default to the Load Zone price (6.6.3.2).",
    )

    private_use_network = models.CharField("Private Use Network", max_length=200, blank=True)
    puct_registration = models.CharField(
        "PUCT registration",
        max_length=64,
        blank=True,
        help_text="Its self-generator number under P.U.C. Subst. R. 25.109.",
    )
    isolation_procedure = models.TextField(
        max_length=5000,
        blank=True,
        help_text="How the site keeps from injecting power onto the ERCOT System.",
    )

    droop = models.DecimalField(
        max_digits=7,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.001")), MaxValueValidator(Decimal("0.5"))],
        help_text="0.05 for 5%.",
    )
    dead_band_hz = models.DecimalField(
        "dead-band, Hz",
        max_digits=7,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(1))],
    )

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
    def is_irr(self) -> bool:
        return classes.is_irr(fuel=self.fuel, run_of_river=self.run_of_river)

    @property
    def zone(self) -> str:
        """Its Forecast Zone, or nothing if that is not known."""
        default = terms.LOAD_ZONES.get(self.load_zone.code, "") if self.load_zone else ""
        return self.forecast_zone or str(default)

    def covers(self, day: date) -> bool:
        return self.effective_from <= day < (self.effective_to or date.max)

    def seasonal_hsl(self, day: date) -> Decimal:
        rating = getattr(self, f"{market_time.season(day)}_hsl_mw")
        return self.capacity_mw if rating is None else rating

    def is_run_by(self, user: User) -> bool:
        """Whether the user's organisation acts for it. An IGR may name a TSP (16.5.1.1(3))."""
        agent = self.qse_id or (self.tsp_id if self.kind == terms.Kind.ISOLATED else None)
        return user.organisation_id in (self.resource_entity_id, agent)

    def details(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DETAILS}


# What a version says about the Resource, as opposed to when and by whom it was said.
DETAILS = (
    "resource_entity",
    *(
        field.name
        for field in Registration._meta.fields
        if field.editable and field.name not in ("id", "effective_from")
    ),
)
