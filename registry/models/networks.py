"""Private Use Networks."""

from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from accounts.models import User
from core import market_time, rows
from core.history import Tracked, keep_history
from registry.models.fields import flag, megawatts, moment, owner, words
from registry.models.resources import Registration
from registry.permissions import REGISTER


class NetworkQuerySet(models.QuerySet["PrivateUseNetwork"]):
    """Queries of Private Use Networks, and who may see them."""

    def visible_to(self, user: User) -> Self:
        """Its owner sees it, and so does whoever represents or connects one of its units today."""
        if user.is_ercot:
            return self
        units = Registration.objects.involving(user).in_force(market_time.today())
        inside = units.filter(
            resource_entity=OuterRef("owner"), private_use_network=OuterRef("name")
        )
        return self.filter(Q(owner=user.organisation_id) | Exists(inside))


@keep_history()
class PrivateUseNetwork(Tracked):
    """A Private Use Network (3.10.7.3). Its units are the owner's Resources that name it."""

    owner = owner("Resource Entity")
    name = models.CharField(max_length=200)
    connections = rows.Rows(
        "connections to the ERCOT Transmission Grid",
        columns={
            "substation": rows.words("TSP substation"),
            "voltage_kv": rows.figure("kV", 0, 765),
            "meter": rows.words("Net energy meter", required=False),
        },
    )
    is_power_generation_company = flag("registered with the PUCT as a power generation company")
    equipment_owners = words("equipment owners")
    equipment_operators = words("equipment operators")
    transmission_elements = models.TextField(
        "Transmission Elements inside it",
        max_length=5000,
        blank=True,
        help_text="Those that breakers or switches can connect, if ERCOT has asked.",
    )
    least_load_mw = megawatts("lowest reasonable Load, MW", null=True, blank=True)
    most_load_mw = megawatts("highest reasonable Load, MW", null=True, blank=True)
    other_data = models.TextField("other interconnection data", max_length=5000, blank=True)
    update_due_on = models.DateField("annual update due", editable=False)
    reviewed_at = moment("reviewed by ERCOT")

    objects = NetworkQuerySet.as_manager()

    class Meta:
        verbose_name = "Private Use Network"
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(name="one_network", fields=["owner", "name"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("network", args=[self.pk])

    def may_edit(self, user: User) -> bool:
        return self.owner_id == user.organisation_id and REGISTER.allows(user)

    may_attach = may_edit
