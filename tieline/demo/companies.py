"""The demo's companies and accounts. None of them exists."""

from accounts.models import ERCOT, Organisation, User
from accounts.services import users
from accounts.services.organisations import ensure_organisation
from core.access import OrganisationKind as Kind
from core.access import Role
from tieline.demo.market import Market

COMPANIES = {
    "JACKALOPE": ("Jackalope Power (demo)", Kind.RESOURCE_ENTITY),
    "UNICORN": ("Unicorn Wind and Sun (demo)", Kind.RESOURCE_ENTITY),
    "KRAKEN": ("Kraken Bay Chemicals (demo)", Kind.RESOURCE_ENTITY),
    "GRIFFIN": ("Griffin Generation (demo)", Kind.RESOURCE_ENTITY),
    "YETI": ("Yeti Cold Storage (demo)", Kind.RESOURCE_ENTITY),
    "QPEGASUS": ("Pegasus Scheduling (demo)", Kind.QSE),
    "QSPHINX": ("Sphinx Energy Desk (demo)", Kind.QSE),
    "QHYDRA": ("Hydra Power Marketing (demo)", Kind.QSE),
    "TDRAGON": ("Dragon Transmission (demo)", Kind.TSP),
    "DPIXIE": ("Pixie Distribution (demo)", Kind.DSP),
}
STAFF = (Role.REGISTRAR, Role.COORDINATOR, Role.SETTLEMENT, Role.OPERATOR)
PARTICIPANTS = {
    "entity@demo.example": ("JACKALOPE", Role.SUBMITTER, "Plant scheduler"),
    "admin@demo.example": ("JACKALOPE", Role.ADMIN, "Security Administrator"),
    "viewer@demo.example": ("JACKALOPE", Role.VIEWER, "Plant manager"),
    "qse@demo.example": ("QPEGASUS", Role.SUBMITTER, "Scheduling desk"),
    "qse-admin@demo.example": ("QPEGASUS", Role.ADMIN, "Security Administrator"),
    "tsp@demo.example": ("TDRAGON", Role.SUBMITTER, "Transmission desk"),
    "dsp@demo.example": ("DPIXIE", Role.SUBMITTER, "Interconnection desk"),
}
SIGN_INS = [*PARTICIPANTS, *(f"{role}@demo.example" for role in STAFF)]


def build(market: Market) -> None:
    organisations = market.organisations
    organisations[ERCOT] = Organisation.objects.get(code=ERCOT)
    for code, (name, kind) in COMPANIES.items():
        organisations[code] = ensure_organisation(name, kind, code=code)

    def add(code: str, role: Role, name: str, email: str) -> User:
        return users.create_user(
            organisation=organisations[code], role=role, name=name, email=email, is_demo=True
        )

    for email, (code, role, name) in PARTICIPANTS.items():
        market.users.setdefault(code, add(code, role, name, email))
    for role in STAFF:
        market.users[role] = add(ERCOT, role, role.label, f"{role}@demo.example")
    for code in COMPANIES:
        if code not in market.users:
            market.users[code] = add(code, Role.SUBMITTER, "Desk", f"{code.lower()}@demo.example")
    # Hashing is slow by design, and all of them share one password.
    model = User()
    model.set_password(market.password)
    User.objects.filter(is_demo=True).update(password=model.password)
