"""The demo's special classes, networks, tests, transmission elements and applicants."""

from decimal import Decimal
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import User
from core.attachments.services import attach
from core.jobs.models import Job
from registry.models import Designation, PrivateUseNetwork, Registration, Resource
from registry.services import (
    applications,
    capacity,
    designations,
    equipment,
    networks,
    registrations,
)
from tieline.demo.market import Market

CURVE = [
    {"mw": "0", "lagging_mvar": "30", "leading_mvar": "-20"},
    {"mw": "25", "lagging_mvar": "27", "leading_mvar": "-18"},
    {"mw": "40", "lagging_mvar": "21", "leading_mvar": "-14"},
    {"mw": "48", "lagging_mvar": "12", "leading_mvar": "-8"},
]
SHARES = [{"code": "BURROW_G1", "percent": "50"}, {"code": "BURROW_G2", "percent": "50"}]
TRAIN = {
    "is_combined_cycle": True,
    "units": [
        {"unit": "GT1", "type": "gas", "mw": "185"},
        {"unit": "ST1", "type": "steam", "mw": "105"},
    ],
    "configurations": [
        {"code": "TALON_G3_1", "units": "GT1", "lsl_mw": "70", "hsl_mw": "185", "augmentation": ""},
        {
            "code": "TALON_G3_2",
            "units": "GT1, ST1",
            "lsl_mw": "130",
            "hsl_mw": "310",
            "augmentation": "duct_firing",
        },
    ],
}
TURBINES = [
    {"model": "Zephyr 3.0", "count": "68", "mw": "3", "bus": "MOONBEAM_345"},
    {"model": "Zephyr 2.0", "count": "3", "mw": "2", "bus": "MOONBEAM_345"},
]
FACILITY = {
    "self_limiting_facility": "Clover Yard",
    "injection_limit_mw": Decimal(150),
    "storage_mwh": Decimal(200),
}
CHANGES: dict[str, dict[str, Any]] = {
    "TALON_G3": TRAIN,
    "BURROW_G1": {"is_split": True, "split_shares": SHARES},
    "BURROW_G2": {"is_split": True, "split_shares": SHARES},
    "ANTLER_G4": {
        "start_up_hours": Decimal(6),
        "is_switchable": True,
        "other_control_area": "Southwest Power Pool",
    },
    "THICKET_G2": {"is_dsr": True, "dsr_load": "Thicket Refinery"},
    "TENTACLE_G1": {
        "is_qualifying_facility": True,
        "thermal_host": "Ethylene unit",
        "gross_mw": Decimal(48),
        "reactive_curve": CURVE,
    },
    "SAWMILL_G1": {"gross_mw": Decimal(48), "reactive_curve": CURVE},
    "MOONBEAM_G1": {
        "irr_group": "Moonbeam East",
        "irr_equipment": TURBINES,
        "mix_is_attested": True,
    },
    "MOONBEAM_G2": {"irr_group": "Moonbeam East"},
    "CLOVER_G1": FACILITY,
    "CLOVER_G2": FACILITY,
}
CONTACTS = [
    {"role": role, "name": desk, "email": "desk@demo.example", "phone": "512-555-0142"}
    for role, desk in (
        ("representative", "Regulatory desk"),
        ("24x7", "Control room"),
        ("security_administrator", "IT desk"),
    )
]


def _capacity_figures(market: Market) -> None:
    for name, summer, winter in (
        ("wind_other", 19, 21),
        ("solar", 76, 7),
        ("hydro", 52, 48),
        ("pun", 40, 55),
    ):
        for season, value in (("summer", summer), ("winter", winter)):
            values = {
                "name": name,
                "season": season,
                "from_year": market.day(-400).year,
                "value": value,
            }
            capacity.save(None, values, actor=market.users["registrar"], now=market.now)


def build(market: Market) -> None:
    _capacity_figures(market)
    _classes(market)
    _networks(market)
    _equipment(market)
    _applicants(market)


def _classes(market: Market) -> None:
    for code, changes in CHANGES.items():
        owner = market.users[
            Registration.objects.filter(code=code).live().get().resource_entity.code
        ]
        values = changes | {"code": code, "effective_from": market.day(-300)}
        request = registrations.request(values, actor=owner, now=market.at(-350))
        registrations.approve(request, actor=market.users["registrar"], now=market.at(-345))


def _networks(market: Market) -> None:
    for name, owner, days_ago, ties in (
        ("Sawmill Works", "JACKALOPE", 345, 1),
        ("Tentacle Works", "KRAKEN", 90, 2),
    ):
        values = {
            "connections": [
                {"substation": f"BAYOU_{n + 1}", "voltage_kv": "138", "meter": f"EPS-{n + 1}"}
                for n in range(ties)
            ],
            "equipment_owners": market.organisations[owner].name,
            "equipment_operators": market.organisations[owner].name,
            "least_load_mw": Decimal(8),
            "most_load_mw": Decimal(95),
        }
        network = PrivateUseNetwork.objects.get(name=name, owner=market.organisations[owner])
        networks.save(network, values, actor=market.users[owner], now=market.at(-days_ago))
    networks.remind_owners(now=market.now)


def _equipment(market: Market) -> None:
    for code, results in (
        ("ANTLER_G1", {"kind": "capability", "net_mw": Decimal("181.5")}),
        ("ANTLER_G2", {"kind": "capability", "net_mw": Decimal(186)}),
        (
            "THICKET_G1",
            {"kind": "governor", "droop": Decimal("0.048"), "dead_band_hz": Decimal("0.016")},
        ),
    ):
        values = results | {
            "resource": Resource.objects.get(code=code),
            "tested_on": market.day(-10),
        }
        equipment.save_test(None, values, actor=market.users["JACKALOPE"], now=market.at(-9))
    for code, kind, kv, station, far, zone in (
        ("ANTLER_BURROW_1", "line", 345, "ANTLER", "BURROW", "North"),
        ("TALON_THICKET_1", "line", 345, "TALON", "THICKET", "Houston"),
        ("TALON_AT1", "transformer", 345, "TALON", "", "Houston"),
        ("ANTLER_CB12", "breaker", 138, "ANTLER", "", "North"),
    ):
        values = {
            "code": code,
            "kind": kind,
            "voltage_kv": Decimal(kv),
            "station": station,
            "to_station": far,
            "forecast_zone": zone,
        }
        equipment.save_element(None, values, actor=market.users["TDRAGON"], now=market.at(-200))


def _applicants(market: Market) -> None:
    qse = market.organisations["QPEGASUS"]
    for company, days_ago, is_acknowledged in (
        ("Phoenix Peakers (demo)", 5, True),
        ("Basilisk Solar (demo)", 1, False),
    ):
        email = f"{company.split()[0].lower()}@demo.example"
        at = market.at(-days_ago)
        application = applications.begin(
            company=company, name="Development desk", email=email, now=at
        )
        assert application
        User.objects.filter(email=email).update(is_demo=True)
        applicant = User.objects.get(email=email)
        Job.objects.filter(kind="mail_invitation", arguments__id=applicant.pk).delete()
        values = {
            "duns": "000000000",
            "address": "1 Imaginary Road, Nowhere, Texas",
            "contacts": CONTACTS,
            "qse": qse,
            "accepts_responsibility": True,
        }
        applications.save(application, values, actor=applicant, now=at)
        attach(
            application,
            SimpleUploadedFile("agreement.txt", b"A stand-in for the executed agreement."),
            actor=applicant,
            now=at,
        )
        applications.submit(application, actor=applicant, now=at)
        if is_acknowledged:
            asked = Designation.objects.get(entity=applicant.organisation)
            designations.acknowledge(asked, actor=market.users["QPEGASUS"], now=market.at(-3))
    own = applications.of_migrated_entity(
        actor=User.objects.get(email="admin@demo.example"), now=market.at(-300)
    )
    applications.save(own, {"contacts": CONTACTS}, actor=own.changed_by, now=market.at(-300))
    change = designations.designate(
        agent=qse, effective_from=market.day(45), actor=market.users["YETI"], now=market.at(-2)
    )
    designations.acknowledge(change, actor=market.users["QPEGASUS"], now=market.at(-1))
