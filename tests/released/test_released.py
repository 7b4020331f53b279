"""Every release's database and API, which each later version must honour.

To add a release, store its demo's `tieline backup` with a digest of its charges, and its schema.
"""

import copy
import gzip
import hashlib
import json
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator

from tests.released.compatibility import breaks
from tests.system.conftest import new_tieline

__all__ = ["new_tieline"]
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/demo.backup"))
REPEAT_EVERY_RUN = """
from accounts.models import User
from core import market_time
from core.jobs.services import see_through
from settlement import models, services
for run in models.Run.objects.filter(days__version__isnull=False).distinct():
    again = services.repeat(run, actor=User.objects.system(), now=market_time.now())
    print(*(job.message for job in see_through(day.job for day in again.days.all())), sep="\\n")
"""
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def schema_of(release):
    return json.loads(gzip.decompress((release / "openapi.json.gz").read_bytes()))


@each_release
def test_its_database_migrates_and_settles_to_the_same_cents(new_tieline, release):
    tieline = new_tieline
    tieline.run("restore", release / "demo.backup")
    charges = tieline.run("report", "charges", "--from", "2026-01-01", "--to", "2028-12-31").stdout
    assert (
        hashlib.sha256(charges.encode()).hexdigest()
        == (release / "charges.sha256").read_text().strip()
    )
    results = tieline.run(
        "shell", "--verbosity", "0", "--command", REPEAT_EVERY_RUN
    ).stdout.splitlines()
    assert len(results) > 25
    assert set(results) == {"Every amount is the same to the cent."}


@each_release
def test_its_clients_still_work(release):
    today = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    assert breaks(schema_of(release), today) == []


@pytest.mark.parametrize(
    ("change", "is_a_break"),
    [
        (lambda paths, shapes: paths.pop("/api/v1/outage-plans/"), True),
        (lambda paths, shapes: shapes["Outage"]["properties"].pop("status"), True),
        (lambda paths, shapes: shapes["Outage"]["properties"]["id"].update(type="string"), True),
        (lambda paths, shapes: shapes["OutageRequest"]["required"].append("reference"), True),
        (lambda paths, shapes: shapes["OutageType"]["enum"].remove("forced"), True),
        (
            lambda paths, shapes: shapes["Outage"]["properties"].update(
                new={"type": "string", "nullable": True}
            ),
            False,
        ),
    ],
)
def test_the_check_tells_a_break_from_an_addition(change, is_a_break):
    old = schema_of(RELEASES[0])
    new = copy.deepcopy(old)
    change(new["paths"], new["components"]["schemas"])
    assert bool(breaks(old, new)) == is_a_break
