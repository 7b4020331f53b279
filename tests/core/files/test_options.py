"""Skipping unknown Resources is offered wherever a file can be sent."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from metering.models import SeriesDay
from tieline.management.commands import ingest

ROWS = [
    {"Interval Time": "06/03/2025 00:14:59", "Resource Code": code, "Interval Value": "1"}
    for code in ("ALPHA_G1", "ELM_G1")
]
TEXT = "\n".join(",".join(cells) for cells in [ROWS[0], *(row.values() for row in ROWS)])


def file():
    return SimpleUploadedFile("meters.csv", TEXT.encode())


def on_the_page(world, folder):
    browser = world.browser("settlement")
    page = browser.post("/files/new/", {"file": file(), "skip_unknown": "on"}).url
    world.finish()
    return browser.get(page).text


def after_a_dry_run(world, folder):
    api = world.api("settlement")
    body = {"file": file(), "skip_unknown": True, "dry_run": True}
    dry_run = api.create("uploads/", body, format="multipart")
    world.finish()
    loaded = api.create(f"uploads/{dry_run['id']}/load/", {})
    world.finish()
    return api.read(f"uploads/{loaded['id']}/")["message"]


def in_a_batch(world, folder):
    return world.api("settlement").create("batches/", {"rows": ROWS, "skip_unknown": True})[
        "message"
    ]


def by_command(world, folder):
    (folder / "meters.csv").write_text(TEXT)
    output = io.StringIO()
    command = ingest.Command(stdout=output)
    command.actor = world.system
    parser = command.create_parser("tieline", "ingest")
    command.run(**vars(parser.parse_args([str(folder / "meters.csv"), "--skip-unknown"])))
    return output.getvalue()


@pytest.mark.parametrize("send", [on_the_page, after_a_dry_run, in_a_batch, by_command])
def test_an_unknown_resource_is_left_out_and_named(world, tmp_path, send):
    assert "Left out, as not registered: ELM_G1 (1 row)." in send(world, tmp_path)
    assert SeriesDay.objects.get().series.subject == "ALPHA_G1"


def test_a_long_list_of_unknown_resources_is_given_once(world):
    rows = [f"06/03/2025 00:14:59,ELM_G{number},1" for number in range(2, 41)]
    [table] = world.upload("\n".join([TEXT, *rows]), skip_unknown=True).tables
    assert len(table["rows"]) == 40
