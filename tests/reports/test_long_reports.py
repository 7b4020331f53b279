"""Charges and five-minute scores, which are too long to hold in memory."""

import csv
import io
from datetime import date

import pytest
from django.core.management import call_command
from django.core.management.base import CommandError
from hypothesis import given
from hypothesis import strategies as st

from reports.selectors.long_tables import LongRows, Part
from tests.operations.samples import DAY
from tests.operations.test_scores import steady
from tests.world import errors, prices, quantities
from tieline.management.commands import report

DAYS = date(2027, 1, 25), date(2027, 1, 26)
CHARGES = "reports/charges/?from=2027-01-24&to=2027-01-26"


@pytest.fixture
def settled(world):
    """Each day starts with 1, 0 and 3 MWh of Load for QALPHA, and 5 for RIVAL, at $20."""
    for day in DAYS:
        world.load(prices(day, LZ=20, LZEW=20))
        world.load(quantities(day, RTAML=[1, 0, 3] + [0] * 93))
        world.load(quantities(day, "RIVAL", RTAML=[5] + [0] * 95))
        world.settle(day)
    return world


def every_page(api, path):
    rows = []
    while path:
        page = api.read(path.removeprefix("http://testserver"))
        rows += page["results"]
        path = page["next"]
    assert len(rows) == page["count"]
    return rows


def imbalance(rows):
    return [
        (row["operating_day"][-2:], row["interval"], row["qse"], row["amount"])
        for row in rows
        if row["charge"] == "RTEIAMT"
    ]


def printed(world, *arguments):
    command = report.Command(stdout=io.StringIO(), stderr=io.StringIO())
    command.actor = world.system
    command.run(**vars(command.create_parser("tieline", "report").parse_args(arguments)))
    return command.stdout.getvalue(), command.stderr.getvalue()


def test_each_reader_gets_its_own_charges_in_the_api_on_the_page_and_in_print(settled):
    own = [
        (day, *row)
        for day in ("25", "26")
        for row in ((1, "QALPHA", "20.00"), (3, "QALPHA", "60.00"))
    ]
    theirs = [(day, 1, "RIVAL", "100.00") for day in ("25", "26")]
    everything = every_page(settled.api("settlement"), f"{CHARGES}&page_size=2")
    assert imbalance(everything) == [*own[:2], theirs[0], *own[2:], theirs[1]]
    assert imbalance(every_page(settled.api("qse"), f"{CHARGES}&page_size=3")) == own
    assert imbalance(every_page(settled.api("rival"), CHARGES)) == theirs
    assert every_page(settled.api("entity"), CHARGES) == []

    note = "Not settled, and so not listed: 2027-01-24."
    assert settled.api("qse").read(CHARGES)["notes"] == [note]
    page = settled.browser("qse").get(f"/{CHARGES}").text
    assert (note in page, "60.00" in page, "RIVAL" in page) == (True, True, False)

    text, said = printed(settled, "charges", "--from", "2027-01-24", "--to", "2027-01-26")
    assert said == f"{note}\n"
    assert list(csv.DictReader(io.StringIO(text))) == [
        {name: str(value) for name, value in row.items()} for row in everything
    ]
    staff = settled.browser("settlement")
    assert staff.get(f"/{CHARGES}&export=csv").getvalue().decode() == text
    assert staff.get(f"/{CHARGES}&export=xlsx").content.startswith(b"PK")


def test_a_resettlement_between_pages_is_not_passed_over(settled):
    api = settled.api("qse")
    second_page = api.read(f"{CHARGES}&page_size=1")["next"].removeprefix("http://testserver")
    settled.load(quantities(DAYS[0], RTAML=[0, 0, 4] + [0] * 93))
    settled.settle(DAYS[0])
    assert api.get(second_page).status_code == 409
    assert imbalance(every_page(api, CHARGES))[:2] == [
        ("25", 3, "QALPHA", "80.00"),
        ("26", 1, "QALPHA", "20.00"),
    ]


def test_each_reader_gets_its_own_scores(world):
    steady(world, base_point=100, net_mw=110)
    path = f"reports/gredp/?from={DAY}&to={DAY}"
    rows = every_page(world.api("qse"), f"{path}&page_size=5")
    assert [row["interval_start"][11:16] for row in rows] == [f"00:{n:02}" for n in range(0, 60, 5)]
    assert rows[6] == {
        "resource": "ALPHA_G1",
        "interval_start": f"{DAY}T00:30:00-06:00",
        "gredp_pct": "10",
        "gredp_mw": "10",
        "excluded": "",
    }
    assert every_page(world.api("rival"), path) == []
    assert every_page(world.api("qse"), f"{path}&resource=alpha_g1") == rows
    assert every_page(world.api("qse"), f"{path}&resource=ALPHA_W1") == []
    assert "00:30" in world.browser("qse").get(f"/{path}").text
    text, _ = printed(world, "gredp", "--from", str(DAY), "--to", str(DAY))
    assert text.splitlines()[0] == "resource,interval_start,gredp_pct,gredp_mw,excluded"
    assert text.count("\n") == 13


@pytest.mark.parametrize(
    "query", ["from=2027-01-02&to=2027-01-01", "from=2020-01-01&to=2027-01-01", "to=soon"]
)
def test_the_days_are_checked(world, query):
    for name in ("charges", "gredp"):
        assert errors(world.api("qse").get(f"reports/{name}/?{query}")).keys() == {"to"}


@pytest.mark.parametrize("arguments", [["charges", "--from", "2027-01-01"], ["dg-quarter"]])
def test_the_command_still_needs_its_days_and_its_quarter(arguments):
    with pytest.raises(CommandError, match="required"):
        call_command("report", *arguments)


def test_the_dg_page_opens_on_the_last_quarter(world):
    assert "at the end of 2026Q4" in world.browser("registrar").get("/reports/dg-quarter/").text


def test_a_slice_is_that_of_the_whole_list_and_reads_only_its_parts(db):
    days = [[], [1, 2, 3], [], [4], [5, 6, 7, 8]]
    read = []

    def part(number, day):
        def rows_from(skip):
            read.append(number)
            return day[skip:]

        return Part(str(number), f"day:{number}", day.__len__, rows_from)

    rows = LongRows([part(number, day) for number, day in enumerate(days)])
    assert (rows[3:4], read) == ([4], [3])
    assert (rows[-1], len(rows)) == (8, 8)

    @given(st.integers(-9, 9), st.integers(-9, 9))
    def check(start, stop):
        assert rows[start:stop] == [1, 2, 3, 4, 5, 6, 7, 8][start:stop]

    check()
