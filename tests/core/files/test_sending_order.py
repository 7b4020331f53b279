"""Whichever file a worker takes first, the result is that of the order in which they were sent."""

import json
from datetime import timedelta

import pytest

from core import market_time
from core.files import jobs as file_jobs
from core.jobs import services as jobs
from exchange.jobs import deliveries
from exchange.models import Webhook
from metering.models import OvertakingRows, Proposal
from metering.services import upkeep
from operations.models import TelemetryRevision
from outages.models import Outage
from settlement.models import Statement
from tests.core.files.test_side_by_side import (
    as_file,
    attempt,
    cop,
    hsls,
    net_mw,
    receive,
    telemetry,
)
from tests.metering.files import csv, stored
from tests.settlement.drawn import resources
from tests.world import NOW, outage_body, prices, quantities
from tests.world import PLAIN_DAY as DAY

NEW_RESOURCE = csv(
    "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone",
    "NEW_G1,ALPHA,QALPHA,generation,gas,5,LZ_NORTH",
)


def backward(*uploads):
    """Tries them last first, and then finishes them. Returns how each first try ended."""
    firsts = [attempt(upload).status for upload in reversed(uploads)]
    for job in jobs.run_and_wait(upload.job for upload in uploads):
        assert job.status == "succeeded", job.message
    return firsts[::-1]


def total(world):
    world.settle(DAY)
    return Statement.objects.get(qse__code="QALPHA").total


def test_a_qse_cannot_erase_a_trade_by_racing_the_file_that_confirms_it(world):
    world.load(prices(DAY, LZ=10, LZEW=10))
    world.load(quantities(DAY, RTAML=1))
    confirmed = receive(world, quantities(DAY, RTQQES=100))
    backward(confirmed, receive(world, quantities(DAY, RTQQES=0), by="qse"))
    assert Proposal.objects.open().count() == 1
    assert total(world) == 96 * (1 + 100 // 4) * 10


def test_a_file_that_puts_the_old_prices_back_holds(world):
    world.load(quantities(DAY, RTAML=1))
    world.load(prices(DAY, LZ=20, LZEW=20))
    wrong = receive(world, prices(DAY, LZ=9000, LZEW=9000))
    backward(wrong, receive(world, prices(DAY, LZ=20, LZEW=20)))
    assert total(world) == 96 * 20


def test_the_later_proposal_supersedes_the_earlier(world):
    sent = [receive(world, quantities(DAY, RTAML=mwh), by="qse") for mwh in (300, 3)]
    backward(*sent)
    statuses = dict(Proposal.objects.values_list("upload", "status"))
    assert [statuses[upload.pk] for upload in sent] == ["superseded", "proposed"]


def test_a_batch_is_told_to_come_back_but_another_companys_file_does_not_delay_it(world):
    header, first, *_ = quantities(DAY, RTQQES=0).splitlines()
    row = dict(zip(header.split(","), first.split(","), strict=True))
    receive(world, quantities(DAY, "RIVAL", RTQQES=5), by="rival")
    assert world.api("qse").post("batches/", {"rows": [row]}).status_code == 201
    receive(world, quantities(DAY, RTQQES=100))
    assert world.api("qse").post("batches/", {"rows": [row]}).status_code == 503


def test_a_cop_that_puts_the_old_value_back_goes_ahead_and_holds(world):
    world.load(as_file(cop(1, 200)), by="qse")
    wrong = receive(world, as_file(cop(1, 10) | {"hel": 11}, cop(2, 10) | {"hel": 11}), by="qse")
    assert backward(wrong, receive(world, as_file(cop(1, 200)), by="qse")) == ["succeeded"] * 2
    assert hsls() == [200, 10]
    assert list(stored("COP", field="hel").values()) == [11, 11]


def test_three_cops_end_with_the_last(world):
    backward(*(receive(world, as_file(cop(1, hsl)), by="qse") for hsl in (10, 20, 30)))
    assert hsls() == [30]


@pytest.mark.parametrize(("hour", "hsl"), [(9, 10), (10, 20), (11, 20)])
def test_a_cop_that_goes_ahead_still_yields_to_a_newer_update_time(world, hour, hsl):
    def updated(hsl, hour):
        row = cop(1, hsl) | {"Update Time": f"06/14/2021 {hour:02}:00:00"}
        return receive(world, as_file(row), by="qse")

    backward(updated(10, 10), updated(20, hour))
    assert hsls() == [hsl]


def test_the_configuration_that_the_later_cop_puts_on_line_speaks(world):
    listed = [{"code": code, "units": "GT, ST", "lsl_mw": 1, "hsl_mw": 9} for code in "AB"]
    world.load(resources(TRAIN={"is_combined_cycle": "Y", "configurations": json.dumps(listed)}))
    files = [as_file(cop(1, hsl)).replace("ALPHA_G1", name) for name, hsl in (("A", 9), ("B", 4))]
    backward(*(receive(world, file) for file in files))
    assert hsls() == [4]


def test_telemetry_that_goes_ahead_of_staffs_holds_and_counts_as_a_revision(world):
    earlier = receive(world, as_file(telemetry(4, 10), telemetry(8, 10)))
    batch = world.api("qse").create("batches/", {"rows": [telemetry(4, 20)]})
    upkeep.forget_overtaking_rows(now=NOW)
    assert attempt(earlier).status == "succeeded"
    assert net_mw() == [20, 10]
    assert TelemetryRevision.objects.get().upload_id == batch["id"]
    upkeep.forget_overtaking_rows(now=NOW)
    assert not OvertakingRows.objects.exists()


def test_telemetry_for_a_settled_day_is_reviewed_against_the_earlier_file(world):
    world.load(prices(DAY, LZ=10, LZEW=10))
    world.load(quantities(DAY, RTAML=1))
    world.load(as_file(telemetry(4, 20)))
    world.settle(DAY)
    corrected = receive(world, as_file(telemetry(4, 10)))
    backward(corrected, receive(world, as_file(telemetry(4, 20)), by="qse"))
    assert net_mw() == [10]
    assert Proposal.objects.open().count() == 1


@pytest.mark.parametrize("skip_unknown", [False, True])
def test_a_cop_waits_for_the_file_that_registers_its_resource(world, skip_unknown):
    registering = receive(world, NEW_RESOURCE)
    world.api("qse").create("batches/", {"rows": [telemetry(4, 20)]})
    content = as_file(cop(1, 5)).replace("ALPHA_G1", "NEW_G1")
    later = receive(world, content, by="qse", skip_unknown=skip_unknown)
    assert attempt(later).message == file_jobs.WAITS_FOR_FILE
    # A command does the earlier job itself, since there may be no worker.
    assert [job.status for job in jobs.run_and_wait([later.job])] == ["succeeded"]
    assert attempt(registering).status == "succeeded"
    assert hsls() == [5]


def test_a_file_that_waited_is_sent_to_a_worker_as_soon_as_it_can_start(
    world, monkeypatch, django_capture_on_commit_callbacks
):
    earlier, later = (receive(world, prices(DAY, LZ=price)) for price in (1, 2))
    assert attempt(later).status == "queued"
    published = []
    monkeypatch.setattr(jobs, "_publish", published.extend)
    with django_capture_on_commit_callbacks(execute=True):
        attempt(earlier)
    assert later.job in published


def test_the_later_plan_holds(world):
    def plan(mw):
        entry = outage_body("2027-05-01T06:00", reference="a", available_mw=mw)
        return receive(world, as_file(entry), by="entity")

    backward(plan("10"), plan("20"))
    assert Outage.objects.get().available_mw == 20


def test_a_plan_that_loads_hours_late_is_announced(world, clock):
    admin = world.users["admin"]
    webhook = Webhook(owner=admin, url="https://listener.test/", created_at=NOW, scanned_at=NOW)
    webhook.outages = True
    webhook.record("Created.", actor=admin, now=NOW)
    late = receive(world, as_file(outage_body("2027-05-01T06:00", reference="a")), by="entity")
    clock.shift(timedelta(hours=3))
    deliveries.queue_due(now=market_time.now())
    attempt(late)
    for _ in range(2):
        deliveries.queue_due(now=market_time.now())
    assert webhook.deliveries.count() == 1
