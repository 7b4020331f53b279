"""Whose files can bear on one another."""

from django.db.models import Q

from accounts.models import Organisation, User
from core.access import OrganisationKind
from registry.models import Registration
from registry.rules.terms import Kind


def sharing_data_with(sender: User) -> set[int] | None:
    """The organizations that may send data for what this sender does. None stands for all."""
    if sender.is_ercot:
        return None
    own = sender.organisation_id
    staff = Organisation.objects.filter(kinds__contains=[OrganisationKind.ERCOT])
    found: set[int | None] = {own, *staff.values_list("pk", flat=True)}
    shared = Registration.objects.live().filter(
        Q(resource_entity=own) | Q(qse=own) | Q(tsp=own, kind=Kind.ISOLATED)
    )
    parties = shared.order_by().values_list("kind", "resource_entity", "qse", "tsp").distinct()
    for kind, entity, qse, tsp in parties:
        found |= {entity, qse, tsp} if kind == Kind.ISOLATED else {entity, qse}
    return {each for each in found if each is not None}
