"""A dry run leads to a load, and both keep what they found."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from core import market_time
from core.files import services
from core.files.models import Blob, Upload
from core.tables.data import DataTable, Link
from metering.layouts import metered_energy
from metering.models import SeriesDay
from tests.world import meter

FILE = meter(date(2027, 1, 25), "ALPHA_G1", "2")


@pytest.fixture
def dry_run(world):
    return world.upload(FILE, by="entity", resource="ALPHA_G1", dry_run=True)


def test_a_dry_run_loads_from_its_page_without_the_file(world, dry_run):
    entity = world.browser("entity")
    address = f"/files/{dry_run.pk}/load/"
    assert address in entity.get(dry_run.get_absolute_url()).text
    assert address not in world.browser("viewer").get(dry_run.get_absolute_url()).text
    assert not SeriesDay.objects.exists()
    result = entity.post(address).url
    world.finish()
    world.accept_proposals()
    loaded = SeriesDay.objects.get().upload
    assert (loaded.get_absolute_url(), loaded.resource) == (result, "ALPHA_G1")
    assert entity.get(f"{result}original/").getvalue() == FILE.encode()
    afterward = entity.get(dry_run.get_absolute_url()).text
    assert f'href="{result}"' in afterward
    assert address not in afterward


def test_a_dry_run_loads_once_through_the_api(world, dry_run):
    api = world.api("entity")
    reply = api.post(f"uploads/{dry_run.pk}/load/")
    assert (reply.status_code, reply.json()["dry_run"]) == (202, False)
    world.finish()
    world.accept_proposals()
    assert api.read(f"uploads/{dry_run.pk}/")["loaded_as"] == SeriesDay.objects.get().upload_id
    assert api.post(f"uploads/{dry_run.pk}/load/").status_code == 409
    assert api.post(f"uploads/{reply.json()['id']}/load/").status_code == 409


def test_staff_cannot_load_a_participants_dry_run_as_their_own(world, dry_run):
    assert world.api("settlement").post(f"uploads/{dry_run.pk}/load/").status_code == 403


def test_a_refused_dry_run_cannot_be_loaded(world):
    refused = world.upload("no,layout", by="entity", dry_run=True)
    assert world.api("entity").post(f"uploads/{refused.pk}/load/").status_code == 409


@pytest.mark.parametrize(("days", "is_kept"), [(6, True), (8, False)])
def test_a_dry_runs_file_is_kept_for_a_week(world, dry_run, days, is_kept):
    loaded = Upload.objects.filter(dry_run=False, original__isnull=False)
    originals = loaded.count()
    services.discard_old_dry_runs(now=market_time.now() + timedelta(days=days))
    assert Blob.objects.filter(pk=dry_run.original_id).exists() is is_kept
    assert loaded.count() == originals > 0
    status = world.api("entity").post(f"uploads/{dry_run.pk}/load/").status_code
    assert status == (202 if is_kept else 409)


@pytest.mark.parametrize("is_dry", [True, False])
def test_a_loaders_tables_are_on_the_page_and_in_the_api(world, monkeypatch, is_dry):
    layout = metered_energy.METERED_ENERGY
    rows = [[Link("<b>first", "/outages/7/"), Decimal("1.5")], ["second", None]]

    def load(table, circumstances):
        outcome = layout.load(table, circumstances)
        return replace(outcome, tables=[DataTable("Decisions", ["Entry", "MW"], rows)])

    monkeypatch.setattr(metered_energy, "METERED_ENERGY", replace(layout, load=load))
    upload = world.upload(FILE, by="entity", dry_run=is_dry)
    assert world.api("entity").read(f"uploads/{upload.pk}/")["tables"] == [
        {
            "title": "Decisions",
            "columns": ["Entry", "MW"],
            "rows": [["<b>first", "1.5"], ["second", None]],
        }
    ]
    entity = world.browser("entity")
    page = entity.get(upload.get_absolute_url()).text
    assert "&lt;b&gt;first" in page
    assert ('href="/outages/7/"' in page) is not is_dry
    exported = entity.get(f"{upload.get_absolute_url()}?export=csv&table=1").getvalue()
    assert b"<b>first,1.5" in exported
