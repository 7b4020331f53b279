"""The figures that staff enter for total capacity."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from accounts.models import User
from core.choices import Choice
from core.history import Tracked, keep_history
from core.rulebook.models import SharedManager
from registry.models.fields import number
from registry.permissions import REVIEW


class Figure(Choice):
    """The figures of 3.2.6.2.2 that can be entered."""

    WIND_COASTAL = "wind_coastal", "WINDPEAKPCT, Coastal"
    WIND_PANHANDLE = "wind_panhandle", "WINDPEAKPCT, Panhandle"
    WIND_OTHER = "wind_other", "WINDPEAKPCT, Other"
    SOLAR = "solar", "SOLARPEAKPCT"
    DC_TIE_PERCENT = "dc_tie_percent", "DCTIEPEAKPCT"
    HYDRO = "hydro", "HYDROCAP, MW"
    PUN = "pun", "PUNCAP's base, MW"
    PUN_ADJUSTMENT = "pun_adjustment", "PUNCAP's forecast change, MW"
    DC_TIE = "dc_tie", "A DC Tie's installed MW"
    PLANNED_TIE = "planned_tie", "A planned DC Tie's MW"
    UNSWITCH = "unswitch", "A switchable unit's MW unavailable to ERCOT"
    LONG_OUTAGE = "long_outage", "A unit's MW suspended by a Forced Outage"
    RETIRING = "retiring", "A unit's MW pending retirement"


FIGURES = Figure.choices()
PERCENTAGES = (
    Figure.WIND_COASTAL,
    Figure.WIND_PANHANDLE,
    Figure.WIND_OTHER,
    Figure.SOLAR,
    Figure.DC_TIE_PERCENT,
)
OF_A_SUBJECT = (
    Figure.DC_TIE,
    Figure.PLANNED_TIE,
    Figure.UNSWITCH,
    Figure.LONG_OUTAGE,
    Figure.RETIRING,
)


@keep_history()
class CapacityFigure(Tracked):
    """A figure for total capacity (3.2.6.2.2) that the registry and stored history lack."""

    name = models.CharField("figure", max_length=20, choices=FIGURES)
    subject = models.CharField("unit or DC Tie", max_length=64, blank=True)
    season = models.CharField(max_length=6, choices=[("summer", "Summer"), ("winter", "Winter")])
    from_year = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(2009), MaxValueValidator(2100)],
        help_text="It holds until a later year has its own.",
    )
    value = number("value", -100_000, 100_000, null=False, blank=False)

    objects = SharedManager()

    class Meta:
        ordering = ["name", "subject", "season", "from_year"]
        constraints = [
            models.UniqueConstraint(
                name="one_figure", fields=["name", "subject", "season", "from_year"]
            )
        ]

    def __str__(self) -> str:
        return (
            f"{self.get_name_display()}{f' ({self.subject})' if self.subject else ''}, "
            f"{self.season} {self.from_year}"
        )

    def get_absolute_url(self) -> str:
        return reverse("capacity-figure", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return REVIEW.allows(user)
