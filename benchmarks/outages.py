"""The Outage Scheduler with 1,250 Resources and 100,000 Outages, over HTTP on loopback.

The peer is the same server's health check, which makes one query and renders no page.
"""

import json
import random
import sys
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from urllib.request import Request, urlopen

from benchmarks import harness

RESOURCES = 1250
ENTITIES = 50
ZONES = ["LZ_HOUSTON", "LZ_NORTH", "LZ_SOUTH", "LZ_WEST"]
FUELS = ["gas", "gas", "wind", "solar", "coal"]
PAGES = {
    "List": "/outages/",
    "List, searched and sorted": "/outages/?q=U12&status=completed&sort=-available_mw",
    "Queue": "/outages/queue/",
    "Timeline, a week": "/outages/timeline/?span=week",
    "Timeline, a year": "/outages/timeline/?span=year",
    "168-hour report": "/reports/outage-capacity/",
}


def populate(folder: Path, outages: int) -> None:
    """10,000 Outages a year, ending a year from now."""
    from django.db import connection

    from accounts.models import User
    from core import market_time
    from outages.models import Outage
    from registry.models import Resource

    rows = [
        f"U{n},E{n % ENTITIES},Q{n % 10},generation,{FUELS[n % 5]},{50 + n % 400},{ZONES[n % 4]},"
        for n in range(RESOURCES)
    ]
    (folder / "fleet.csv").write_text(
        "\n".join(
            ["resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,effective_from", *rows]
        )
    )
    harness.run(harness.TIELINE, "ingest", folder / "fleet.csv")
    dice = random.Random(4)
    now = market_time.hour_start(market_time.now())
    system = User.objects.system()
    fleet = list(Resource.objects.all())

    def one(number: int) -> Outage:
        days = 365 - dice.uniform(0, 3650)
        start = now + timedelta(hours=int(days * 24))
        end = start + timedelta(hours=dice.randint(2, 240))
        waits = start > now and dice.random() < 0.02
        outage = Outage(
            resource=dice.choice(fleet),
            type="planned",
            planned_start=start,
            planned_end=end,
            nature_of_work_id="OV",
            available_mw=Decimal(dice.choice([0, 0, 20])),
            requester=system.organisation,
            decision_section="3.1.6(1)",
            status="completed" if end < now else "received" if waits else "accepted",
            answer_due_at=start if waits else None,
        )
        return outage.stamp("Generated.", actor=system, now=now)

    for first in range(0, min(outages, 100_000), 5000):
        Outage.objects.bulk_create(map(one, range(first, first + 5000)))
    # Beyond 100,000, each Outage is copied, so the present grows as much as the past.
    columns = ", ".join(f'"{field.column}"' for field in Outage._meta.concrete_fields[1:])
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        cursor.execute(
            f"INSERT INTO outages_outage ({columns}) SELECT {columns} FROM "
            f"outages_outage, generate_series(2, {outages // 100_000})"
        )
        cursor.execute("RESET session_replication_role")
    harness.analyse()


def sign_in(code: str, role: str) -> dict[str, str]:
    """Headers that work for pages and for the API."""
    from django.test import Client

    from accounts.models import Organisation
    from accounts.services import tokens
    from core import market_time

    token, secret = tokens.issue_client_token(
        Organisation.objects.get(code=code), role=role, name="Benchmark", now=market_time.now()
    )
    token.user.authenticator_set.create(type="totp", data={})  # Staff need one to open pages.
    browser = Client()
    browser.force_login(token.user)
    return {
        "Authorization": f"Bearer {secret}",
        "Cookie": f"sessionid={browser.cookies['sessionid'].value}",
        "Content-Type": "application/json",
    }


def entry(resource: str, days: float, reference: str = "") -> dict[str, str]:
    from core import market_time

    start, end = (market_time.iso(market_time.now() + timedelta(days + n)) for n in (0, 2))
    return {
        "resource": resource,
        "type": "planned",
        "reference": reference,
        "available_mw": "0",
        "nature_of_work": "OV",
        "planned_start": start,
        "earliest_start": start,
        "planned_end": end,
        "latest_end": end,
        "primary_phone": "512-555-0100",
        "alternate_phone": "512-555-0101",
    }


def count_queries(path: str, headers: dict[str, str]) -> int:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as made:
        Client().get(path, headers=headers | {"Host": "localhost"})
    return len(made)


def main(outages: int) -> None:
    with harness.installation() as folder:
        populate(folder, outages)
        staff = sign_in("ERCOT", "coordinator")
        qse = sign_in("Q0", "submitter")
        with harness.serving(folder) as (address, _):
            harness.wait_for_start_up()

            def fetch(path: str, headers: dict[str, str], body: object = None) -> bytes:
                with urlopen(
                    Request(address + path, body and json.dumps(body).encode(), headers)
                ) as reply:
                    return reply.read()

            timed = {name: (path, staff) for name, path in PAGES.items()}
            timed |= {
                "List, as a QSE": ("/outages/", qse),
                "API list": ("/api/v1/outages/", staff),
                "Health check": ("/healthz", staff),
            }
            rows = [
                [name, round(harness.p95(lambda a=asked: fetch(*a))), count_queries(*asked)]
                for name, asked in timed.items()
            ]
            harness.table([f"{outages:,} Outages", "p95, ms", "Queries"], rows)
            plan = {
                "outages": [entry(f"U{n % 125 * 10}", 10 + n / 3, f"R{n}") for n in range(1000)]
            }
            with harness.measured() as stored:
                fetch("/api/v1/outage-plans/", qse, plan)
            print(f"A plan of 1,000 entries is stored in {stored.seconds:.2f} s.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
