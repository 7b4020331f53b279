"""Adds organizations, renames them and changes their kinds."""

import hashlib
import re
import unicodedata
from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import ForeignObjectRel

from accounts.models import ERCOT, Organisation, User
from accounts.permissions import KEEP_ORGANISATIONS
from core import locks, market_time
from core.access import PARTICIPANTS, OrganisationKind, Role
from core.errors import InvalidInput, Problems

KIND_CHOICES = [(kind.value, kind.label) for kind in PARTICIPANTS]


@transaction.atomic
def save(
    organisation: Organisation | None, values: dict[str, Any], *, actor: User, now: datetime
) -> Organisation:
    """Adds an organization, given None, or changes its name and kinds."""
    KEEP_ORGANISATIONS.require(actor)
    locks.until_commit("applications")  # An application takes a free code under this lock too.
    organisation = organisation or Organisation(kinds=[])
    if organisation.pk:
        organisation.lock()
    name = " ".join(values.get("name", organisation.name).split())
    code = organisation_code(values.get("code") or organisation.code or name)
    wanted = values.get("kinds", organisation.kinds)
    # Those that it has keep their order, so that saving the same kinds changes nothing.
    kinds = list(dict.fromkeys(kind for kind in [*organisation.kinds, *wanted] if kind in wanted))

    problems = Problems()
    _check_name(organisation, name, problems)
    _check_code(organisation, code, problems)
    _check_kinds(organisation, kinds, problems)
    problems.raise_if_any()
    return organisation.update({"code": code, "name": name, "kinds": kinds}, actor=actor, now=now)


def _check_name(organisation: Organisation, name: str, problems: Problems) -> None:
    if not name:
        problems.add("name", "Enter the organization's name.")
    elif name != organisation.name:
        # Pages offer organizations by name, so two with one name could not be told apart.
        others = Organisation.objects.filter(is_approved=True).exclude(pk=organisation.pk)
        if twin := others.filter(name__iexact=name).first():
            problems.add("name", f"{twin.code} already has this name.")


def _check_code(organisation: Organisation, code: str, problems: Problems) -> None:
    if organisation.pk:
        if code != organisation.code:
            problems.add("code", "The code cannot change, because files and programs use it.")
    elif not code:
        problems.add("code", "Enter a code with at least one letter or digit.")
    elif holder := Organisation.objects.filter(code=code).first():
        waiting = "" if holder.is_approved else ", an applicant,"
        problems.add("code", f"{holder.name}{waiting} already has the code {code}.")


def _check_kinds(organisation: Organisation, kinds: Collection[str], problems: Problems) -> None:
    if organisation.code == ERCOT:
        if set(kinds) != {OrganisationKind.ERCOT}:
            problems.add("kinds", "ERCOT cannot also be a Market Participant.")
    elif not kinds:
        problems.add("kinds", "Select at least one kind.")
    elif not set(kinds) <= set(PARTICIPANTS):
        problems.add("kinds", "A Market Participant is a Resource Entity, QSE, TSP or DSP.")
    elif set(organisation.kinds) - set(kinds) and _is_in_use(organisation):
        problems.add(
            "kinds",
            f"Other records already name {organisation}, so you can add a kind but not remove one.",
        )


def _is_in_use(organisation: Organisation) -> bool:
    """Whether any record names it, other than its own users and history."""
    for field in Organisation._meta.get_fields(include_hidden=True):
        if isinstance(field, ForeignObjectRel):
            model: Any = field.related_model
            naming = model._base_manager.filter(**{field.field.name: organisation})
            if model._meta.app_label != "accounts" and naming.exists():
                return True
    return False


def seed() -> None:
    ercot, _ = Organisation.objects.get_or_create(
        code=ERCOT, defaults={"name": ERCOT, "kinds": [OrganisationKind.ERCOT.value]}
    )
    system = {"organisation": ercot, "name": "Tieline", "password": "!"}
    User.objects.get_or_create(
        role=Role.SYSTEM, defaults=system | {"changed_at": market_time.now()}
    )


def organisation_code(name: str) -> str:
    """The code for an organization that a file gives by name. A code is its own code."""
    name = re.sub(r"\s*\(RE\)$", "", unicodedata.normalize("NFKC", name).upper())
    code = re.sub(r"[^\w.\-]+", "_", name).strip("_.")
    if len(code) > 64:
        return f"{code[:55]}_{hashlib.sha256(code.encode()).hexdigest()[:8].upper()}"
    return code


@transaction.atomic
def ensure_organisation(name: str, kind: OrganisationKind, *, code: str = "") -> Organisation:
    code = code or organisation_code(name)
    if code in ("", ERCOT):
        raise InvalidInput({"name": [f"{name!r} cannot be the name of a {kind.label}."]})
    organisation, _ = Organisation.objects.get_or_create(
        code=code, defaults={"name": name, "kinds": [kind.value]}
    )
    if not organisation.is_approved:
        raise InvalidInput({"name": [f"{code} has applied and is not approved yet."]})
    if kind not in organisation.kinds:
        # Read again under a lock, so that a rename made meanwhile is kept.
        organisation = Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
        organisation.kinds = list(dict.fromkeys([*organisation.kinds, kind.value]))
        organisation.save()
    return organisation
