"""`dry_run`, and the other things that a request may say and the API must not drop in silence."""

import pytest

from accounts.models import Notice
from core.files.models import Upload
from outages.models import Outage, OutagePlan
from tests.world import PLAIN_DAY, errors, outage_body, prices, quantities

BODY = outage_body("2027-02-04T06:00", reference="NEW")
SAMPLE = {"timestamp": "2027-01-30T12:00:00", "resource": "ALPHA_G1", "net_mw": "1", "status": "ON"}


@pytest.mark.parametrize(("query", "extra"), [("?dry_run=true", {}), ("", {"dry_run": True})])
def test_a_plans_preview_shows_what_it_would_cancel_and_stores_nothing(world, query, extra):
    kept = world.outage("2027-06-01T06:00")
    notices = Notice.objects.count()
    api = world.api("entity")
    plan = {"outages": [BODY], "cancel_left_out": True}
    key = {"Idempotency-Key": "one"}
    reply = api.post(f"outage-plans/{query}", plan | extra, headers=key)
    assert (reply.status_code, reply.get("Unknown-Parameters")) == (200, None)
    [added] = reply.json()["outages"]
    assert (added["id"], added["result"], added["status"]) == (None, "added", "received")
    [left_out] = reply.json()["left_out"]
    assert (left_out["id"], left_out["status"]) == (kept["id"], "cancelled")
    assert list(Outage.objects.values_list("status", flat=True)) == ["accepted"]
    assert (OutagePlan.objects.count(), Notice.objects.count()) == (0, notices)
    assert api.post("outage-plans/", plan, headers=key).status_code == 201
    assert api.post(f"outage-plans/{query}", plan | extra, headers=key).status_code == 409


def test_a_write_with_no_preview_refuses_dry_run_but_only_names_other_parameters(world):
    api = world.api("entity")
    for query in ("dry_run=true", "dry_run", "dryRun=1", "dry_run=true&dry_run=false"):
        assert errors(api.post(f"outages/?{query}", BODY)).keys() == {"dry_run"}
    assert errors(api.post("outage-plans/?dry-run=1", {"outages": [BODY]})).keys() == {"dry-run"}
    assert errors(api.post("outage-plans/no-changes/", {"dry_run": True})).keys() == {"dry_run"}
    assert not Outage.objects.exists()
    assert not OutagePlan.objects.exists()
    reply = api.post("outages/?dry_run=false&color=red", BODY)
    assert (reply.status_code, reply["Unknown-Parameters"]) == (201, "color")


def test_a_batch_takes_dry_run_in_the_query_and_names_the_keys_that_it_ignores(world):
    api = world.api("qse")
    reply = api.post("batches/?dry_run=true", {"rows": [SAMPLE | {"hsll": "2"}]}).json()
    assert (reply["dry_run"], reply["ignored_columns"]) == (True, ["hsll"])
    assert Upload.objects.get(pk=reply["id"]).dry_run


def test_a_job_names_its_file_only_to_those_who_may_see_that(world):
    world.api("qse").create("batches/", {"rows": [SAMPLE]})
    assert world.api("qse").rows("jobs/")[-1]["file_name"] == "API batch.csv"
    assert "API batch.csv" in world.browser("qse").get("/jobs/").text
    assert "API batch.csv" not in world.browser("registrar").get("/jobs/").text


def test_a_bad_page_size_is_named_and_a_bare_plus_is_explained(world):
    api = world.api("qse")
    for size, named in (("abc", "page_size"), ("0", "page_size"), ("5", None)):
        assert api.get(f"outages/?page_size={size}").get("Unknown-Parameters") == named
    assert "%2B" in api.get("outages/?changed_since=2027-01-01T08:00:00+00:00").text


def test_the_charges_report_is_narrowed_by_subject_and_charge(world):
    world.load(prices(PLAIN_DAY, LZ=10, LZEW=10))
    world.load(quantities(PLAIN_DAY, RTAML=1))
    world.settle(PLAIN_DAY)
    api = world.api("qse")
    day = f"reports/charges/?from={PLAIN_DAY}&to={PLAIN_DAY}"
    for query, count in (
        ("subject=lz_north&charge=RTEIAMT", 96),
        ("subject=ALPHA_G1", 0),
        ("charge=BPDAMT", 0),
    ):
        assert api.get(f"{day}&{query}").json()["count"] == count
