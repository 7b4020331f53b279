"""Backups, the first administrator, and production settings."""

import secrets

from tests.installation import Installation
from tests.world import PLAIN_DAY, RESOURCES, prices, quantities

SPAN = ("--from", PLAIN_DAY, "--to", PLAIN_DAY)


def test_a_backup_restores_whole_or_not_at_all(tieline, tmp_path):
    files = {
        "a.csv": RESOURCES,
        "b.csv": prices(PLAIN_DAY, LZ=3, LZEW=3),
        "c.csv": quantities(PLAIN_DAY, RTAML="0.5"),
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    tieline.run("ingest", *(tmp_path / name for name in files))
    tieline.run("settle", *SPAN)
    assert "/confirm/" in tieline.run("user", "first@test.example").stdout
    tieline.run("backup", backup := tmp_path / "backup")
    (cut := tmp_path / "cut").write_bytes(backup.read_bytes()[:-300])

    other = Installation(tieline.home.with_name("other"))
    assert "secret key here is not the backup's" in other.run("restore", backup).stderr
    assert "--replace" in other.run("restore", backup, expect=1).stderr
    assert "Nothing was changed" in other.run("restore", cut, "--replace", expect=1).stderr
    assert [row["amount"] for row in other.report("charges", *SPAN)] == ["1.50"] * 96
    assert "already has an account" in other.run("user", "first@test.example", expect=1).stderr


def test_production_settings_pass_djangos_checks(tmp_path):
    production = Installation(
        tmp_path,
        TIELINE_URL="https://tieline.example",
        TIELINE_SECRET_KEY=secrets.token_urlsafe(50),
    )
    assert "no issues" in production.run("check", "--deploy", "--fail-level", "WARNING").stdout
