import csv
import io

import pytest
from django.db import DatabaseError, transaction
from django.urls import reverse
from python_calamine import CalamineWorkbook

from core.files.views import UploadList
from outages.models import Outage
from tests.world import DG_SITE

NAMES = "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone,name\n{}"
HOSTILE = "=1+1<script>x</script>"


@pytest.fixture
def hostile(world):
    world.load(NAMES.format(f"ODD_G1,ALPHA,QALPHA,generation,gas,5,LZ_WEST,{HOSTILE}"))
    return world.browser("registrar")


def download(page, url):
    response = page.get(url)
    return response.getvalue()


def test_a_list_filters_sorts_and_exports_the_same_rows(world):
    query = "/resources/?q=alpha&sort=-capacity_mw"
    page = world.browser("registrar")
    shown = [row.record.code for row in page.get(query).context["table"].page.object_list]
    exported = csv.DictReader(io.StringIO(download(page, f"{query}&export=csv").decode()))
    assert shown == [row["resource"] for row in exported] == ["ALPHA_R1", "ALPHA_G1", "ALPHA_W1"]


def test_a_bad_filter_is_explained_and_lists_nothing(world):
    page = world.browser("registrar").get("/resources/?as_of=soon")
    assert "As of: Give a day" in page.text
    assert "ALPHA_G1" not in page.text


def test_users_text_stays_text_in_pages_and_spreadsheets(hostile):
    assert "<script>x" not in hostile.get("/resources/ODD_G1/").text
    assert f"'{HOSTILE}" in download(hostile, "/resources/?export=csv").decode()
    book = CalamineWorkbook.from_filelike(io.BytesIO(download(hostile, "/resources/?export=xlsx")))
    assert any(HOSTILE in row for row in book.get_sheet_by_index(0).to_python())


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_of_resources_loads_again_unchanged(world, hostile, kind):
    exported = download(hostile, f"/resources/?export={kind}")
    assert "0 new, 0 changed, 5 unchanged" in world.load(exported)


def test_search_finds_only_what_the_user_may_see(world):
    assert "RIVAL_G1" in world.browser("coordinator").get("/search/?q=g1").text
    found = world.browser("entity").get("/search/?q=g1").text
    assert "ALPHA_G1" in found
    assert "RIVAL_G1" not in found


def test_a_decision_on_a_page_that_has_gone_stale_is_refused(world):
    number = world.outage("2027-02-04T06:00")["id"]
    world.api("entity").change(f"outages/{number}/", available_mw="50")
    page = world.browser("coordinator").post(f"/outages/{number}/approve/", {"version": "1"})
    assert "has changed since you read it" in page.text
    assert Outage.objects.get().status == "received"


def test_the_database_refuses_edits_to_history(world):
    world.outage("2027-02-04T06:00")
    with pytest.raises(DatabaseError), transaction.atomic():
        Outage.objects.get().versions.update(change_note="Rewritten")


def test_a_list_opens_on_what_is_current_with_one_click_to_all(world, monkeypatch):
    monkeypatch.setattr(UploadList, "current_label", "Checks", raising=False)
    monkeypatch.setattr(UploadList, "current", lambda self, rows: rows.filter(dry_run=True))
    world.upload("no,layout", by="entity", name="past.csv")
    page = world.browser("entity")
    assert "Nothing is listed under “Checks”" in page.get("/files/").text
    world.upload("no,layout", by="entity", name="present.csv", dry_run=True)

    def names(query):
        return [row.record.name for row in page.get(f"/files/{query}").context["table"].rows]

    assert names("") == names("?sort=name") == ["present.csv"]
    assert names("?scope=all") == names("?q=csv") == ["present.csv", "past.csv"]
    assert names("?q=csv&scope=current") == ["present.csv"]
    opened = page.get("/files/").text
    assert 'href="?scope=all"' in opened
    assert 'href="?export=csv&amp;scope=current"' in opened
    assert b"past.csv" not in download(page, "/files/?export=csv&scope=current")
    assert b"past.csv" in download(page, "/files/?export=csv")


def test_the_audit_log_names_a_dg_site(world):
    world.api("dsp").create("dg-sites/", DG_SITE)
    page = world.browser("registrar").get(reverse("report-audit-log"))
    assert "DG site" in str(page.context["tables"])
