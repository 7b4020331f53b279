"""Seeded fuzzing of the readers and the API. Run with `make fuzz`."""

import gzip
import io
import random
import resource
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest
from django.db import transaction

from tests.exchange.test_ercot_files import UNPLANNED, workbook
from tests.exchange.test_ews import forced, message, soap
from tests.operations.samples import frequency, sced, telemetry
from tests.world import PLAIN_DAY, RESOURCES, meter, prices, quantities

ROUNDS = 40
MOST_SECONDS = 20
MOST_MEGABYTES = 1000
HOSTILE = [
    b"\0",
    b'"',
    b",",
    b"\n",
    b"\r",
    b"\xff",
    b"-",
    b"9" * 40,
    b"1e999",
    b"NaN",
    b"<",
    b"&#0;",
    b"0001-01-01",
    b"12/31/9999",
    b"24:00",
    "٣".encode(),
    b"A" * 70_000,
]


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", content)
    return file.getvalue()


def mutated(dice, content):
    data = bytearray(content)
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(data) or 1)
        data[at : at + dice.choice([0, 1, 1, 4, 10, len(data)])] = dice.choice(
            [*HOSTILE, b"", dice.randbytes(2), data[at : at + 60]]
        )
    return bytes(data)


def few(text):
    return "\n".join(text.splitlines()[:5]).encode()


PRICES = few(prices(PLAIN_DAY, LZ=1))
FILES = {
    "resources": few(RESOURCES),
    "prices": PRICES,
    "quantities": few(quantities(PLAIN_DAY, RTAML=1)),
    "meter": few(meter(PLAIN_DAY, "ALPHA_G1", 1)),
    "sced": few(sced("ALPHA_G1", [(0, 1), (300, 2)])),
    "frequency": few(frequency([0, 2, 4])),
    "telemetry": few(telemetry("ALPHA_G1", [0, 4, 8], net_mw=1, status="ON", hsl=2, lsl=0)),
    "outages": f"{UNPLANNED}\nALPHA,ALPHA_G1,Wind,Forced,9,0,9,2027-01-25 08:00,2027-01-26 "
    "08:00,,Other".encode(),
    "units": b"UNIT NAME,UNIT CODE,COUNTY,FUEL,IN SERVICE,WINTER CAPACITY\n"
    b"Planned,,,,,\nA,A_1,HOOD,GAS,2027,5\nB,SOLAR_PEAK_PCT,%,,,7",
    "gzip": gzip.compress(PRICES, mtime=0),
    "zip": zipped(zipped(PRICES)),
    "xlsx": workbook(Prices=[row.split(",") for row in PRICES.decode().splitlines()]),
}


def rounds(seed, content):
    dice = random.Random(seed)
    for _ in range(ROUNDS):
        start = time.monotonic()
        with transaction.atomic():
            yield mutated(dice, content)
            transaction.set_rollback(True)
        assert time.monotonic() - start < MOST_SECONDS
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < MOST_MEGABYTES * 1024


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_loaded_or_refused_with_a_cause(world, name, caplog):
    for content in rounds(name, FILES[name]):
        upload = world.upload(content)
        assert upload.job.status == "succeeded" or upload.problems, (
            content[:600],
            caplog.text[-900:],
        )


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_message_gets_a_reply(world, seed):
    client = world.api("qse")
    for content in rounds(seed, soap(message("create", forced())).encode()):
        assert b"<ReplyCode>" in client.generic("POST", "ews/", content, "text/xml").content, (
            content[:900]
        )


STEPS_THAT_LOCK_OUT = "/(remove|revoke|change-role)/$"
# Webhooks come while no host is approved, so all that are stored are paused, and no generated
# address is ever called. The steps that could shut out the fuzzer's own token come last.
AREAS = [
    ("ERCOT", "settlement", "settlement-r|stat|charge|price|int|rep|rule|hol|upl|job|bat|post"),
    ("ERCOT", "operator", "dispatch|grid-events|frequency-events|wind-ex"),
    ("ERCOT", "registrar", "appl|capacity|market|dg-|settlement-p|org|transmission|ping"),
    ("JACKALOPE", "admin", "out|reg|res|priv|des|att|feed|not|nat|cop-|ews|users|tokens|webhooks"),
    ("ERCOT", "registrar", "webhook-hosts"),
    ("JACKALOPE", "admin", f".*{STEPS_THAT_LOCK_OUT}"),
]
OPTIONS = """
    --seed 190 --max-examples 10 --phases fuzzing --workers 1 --no-shrink
    --suppress-health-check all --checks
    not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance
"""


def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(tieline, tmp_path):
    tieline.environment["TIELINE_API_LIMIT"] = "1000000"
    tieline.serve("--demo")
    failures = []
    for org, role, paths in AREAS:
        token = tieline.run("token", "--org", org, "--role", role).stdout.strip()
        command = [Path(sys.executable).with_name("st"), "run", f"{tieline.url}/api/v1/schema/"]
        command += ["--header", f"Authorization: Bearer {token}", *OPTIONS.split()]
        command += ["--include-path-regex", f"^/api/v1/({paths})"]
        if STEPS_THAT_LOCK_OUT not in paths:
            command += ["--exclude-path-regex", STEPS_THAT_LOCK_OUT]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        print(result.stdout[-900:])
        if result.returncode:
            failures.append(result.stdout + result.stderr)
    assert not failures, "\n".join([*failures, tieline.log.read_text()[-6000:]])
