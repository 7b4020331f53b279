"""Archives and workbooks hold other things, which are skipped and named."""

import gzip
from decimal import Decimal

import pytest

from core.tables.parts import in_order, published_at
from metering.models import SeriesDay
from registry.models import Station
from tests.core.files.packaging import posted, workbook, zipped
from tests.world import PRICE_HEADER, central

PRICES = f"{PRICE_HEADER}\n06/03/2025,1,1,LZ_WEST,LZ,20.00,N\n"
STATIONS = "ELECTRICAL_BUS,SUBSTATION,SETTLEMENT_LOAD_ZONE\nELM_1,ELM,{}\n"


def stored_price():
    return SeriesDay.objects.newest().get().values[0]


def test_every_other_member_is_skipped_and_named_with_its_reason(world):
    message = world.load(
        zipped(
            {
                "read me.txt": "These are prices.",
                "zero.csv": "",
                "meters.csv": "Interval Time,Interval Number,Resource Code,Interval Value\n\n",
                "guide.pdf": b"%PDF-1.7\0\xff\xfe\x80\x81" + bytes(range(256)),
                "guide.docx": zipped({"[Content_Types].xml": "<Types/>"}),
                "._prices.csv": b"\0\5\x16\7",
                "nothing.zip": zipped({}),
                "lines.csv": "LINE,SUBSTATION,RATING,OWNER\nL1,ELM,100,TWIRE\n",
                "folder/prices.csv": PRICES,
            }
        ),
        "day.zip",
    )
    assert stored_price() == 20
    for sentence in (
        "Skipped, as matching no layout: read me.txt, lines.csv (like Settlement Points",
        "Skipped, as empty: zero.csv, nothing.zip.",
        "Skipped, as having no rows: meters.csv.",
        "Skipped, as not tables: guide.pdf, guide.docx, ._prices.csv.",
    ):
        assert sentence in message


def test_a_hidden_sheet_is_never_loaded(world):
    sheets = {"Scratch": PRICES.replace("20.00", "99"), "June": PRICES, "July": PRICE_HEADER}
    message = world.load(workbook(sheets | {"August": ""}, hidden=["Scratch"]), "prices.xlsx")
    assert [day.values[0] for day in SeriesDay.objects.all()] == [20]
    assert "Skipped, as hidden: sheet Scratch." in message
    assert "Skipped, as having no rows: sheet July." in message
    assert "Skipped, as empty: sheet August." in message


def test_a_workbook_with_only_a_hidden_table_says_to_unhide_it(world):
    book = workbook({"About": "Prices", "June": PRICES}, hidden=["June"])
    [problem] = world.upload(book, "prices.xlsx").problems
    assert problem["sheet"] == "June"
    assert "unhide" in problem["message"]


def test_a_near_miss_is_an_error_when_nothing_else_loads(world):
    archive = zipped({"read me.txt": "Hello", "lines.csv": "LINE,SUBSTATION,OWNER\nL1,ELM,TWIRE"})
    [problem] = world.upload(archive, "lists.zip").problems
    assert problem["file"] == "lists.zip/lines.csv"
    assert "missing: SETTLEMENT_LOAD_ZONE" in problem["message"]


@pytest.mark.parametrize(
    "broken",
    [
        PRICES.replace(",SettlementPointPrice", "").replace(",20.00", ""),
        PRICES.replace("SettlementPointPrice", "Cost"),
    ],
    ids=["gone", "renamed"],
)
def test_a_report_with_a_column_gone_refuses_its_archive(world, broken):
    archive = zipped({"stations.csv": STATIONS.format("LZ_WEST"), "prices.csv": broken})
    assert "missing: Settlement Point Price" in world.refusal(archive, "day.zip")[0][2]
    assert not Station.objects.exists()


def test_a_sibling_that_loads_shows_what_the_report_looks_like(world):
    whole = "BUS,NODE,HUB,SUBSTATION,SETTLEMENT_LOAD_ZONE\n1,N1,,ELM,LZ_WEST"
    broken = "BUS,NODE,HUB,SUBSTATION\n2,N2,,OAK"
    archive = zipped({"a.csv": whole, "b.csv": broken})
    assert "missing: SETTLEMENT_LOAD_ZONE" in world.refusal(archive, "lists.zip")[0][2]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("more.csv.gz", gzip.compress(PRICES.encode())[:-9], "cut short"),
        ("more.csv", f"Цены\n{PRICES}".encode("cp1251"), "neither UTF-8"),
    ],
    ids=["damaged", "unreadable"],
)
def test_a_table_that_cannot_be_read_is_not_passed_over(world, name, content, cause):
    assert cause in world.refusal(zipped({"prices.csv": PRICES, name: content}), "day.zip")[0][2]


def test_a_bad_later_member_takes_back_the_earlier_ones(world):
    archive = zipped({"a.csv": STATIONS.format("LZ_WEST"), "b.csv": STATIONS.format("")})
    assert world.upload(archive, "lists.zip").problems[0]["file"] == "lists.zip/b.csv"
    assert not Station.objects.exists()


def test_resources_load_before_the_data_that_stands_ahead_of_them(world):
    meter = "Interval Time,Resource Code,Interval Value\n06/03/2025 00:14:59,ELM_G1,1.5"
    resources = (
        "resource,resource_entity,qse,kind,fuel,capacity_mw,load_zone\n"
        "ELM_G1,ALPHA,QALPHA,generation,gas,50,LZ_WEST"
    )
    world.load(zipped({"meter.csv": meter, "resources.csv": resources}), "all.zip")
    assert SeriesDay.objects.get().values[0] == Decimal("1.5")


def test_names_too_many_for_the_message_are_all_in_a_table(world):
    notes = {f"note {number}.txt": "Hello" for number in range(35)}
    upload = world.upload(zipped(notes | {"prices.csv": PRICES}), "day.zip")
    assert "note 29.txt and 5 more." in upload.job.message
    assert [row[0] for row in upload.tables[0]["rows"]] == list(notes)


@pytest.mark.parametrize(
    ("path", "time"),
    [
        (posted("SPPHLZNP6905_20250603_2345.csv", "20250604", "000201"), "2025-06-04 00:02:01"),
        (posted("Outages.xlsx", "20250604", "050001123"), "2025-06-04 05:00:01"),
        (posted("Outages.zip/report.xlsx", "20250604"), "2025-06-04 05:00"),
        ("Settlement_Points_07172021_144918.csv", "2021-07-17 14:49:18"),
        ("60d_SCED_Gen_Resource_Data-02-AUG-23.csv", "2023-08-02"),
        ("spp_retry_20231105_0115.csv", "2023-11-05 01:15"),
        ("load_forecast_2025-05-03.csv", "2025-05-03"),
        ("prices_20250501_20250531.csv", "2025-05-01"),
        ("MORA_December2024.xlsx", "2024-12-01"),
        ("saved 2025-05-03.zip/day1.csv", None),
        ("meter_10999990000000001.csv", None),
        ("prices_20251399.csv", None),
    ],
)
def test_the_time_in_a_files_name(path, time):
    assert published_at(path) == (time and central(time))


def test_files_with_no_time_keep_their_places():
    names = ["b.csv", "2025-06-04.csv", "a.csv", "2025-06-03.csv"]
    ordered = in_order(names, rank=lambda name: 0, time=published_at)
    assert ordered == ["b.csv", "2025-06-03.csv", "a.csv", "2025-06-04.csv"]


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("2025-06-04/p.csv", "2025-06-05/p.csv"),
        ("2025/06/04/p.csv", "2025/06/05/p.csv"),
        ("2025-06-04/p_20250603.csv", "2025-06-05/p_20250603.csv"),
        ("p_2025-06-04.zip", "p_2025-06-05.zip"),
        ("p 6-4-2025.csv", "p 6-10-2025.csv"),
        ("p_20250604_0000.csv", "p_20250604_0015.csv"),
    ],
)
def test_the_later_date_wins_wherever_it_is_written(world, earlier, later):
    members = {later: PRICES.replace("20.00", "21"), earlier: PRICES}
    for name, text in members.items():
        members[name] = zipped({"p.csv": text}) if name.endswith(".zip") else text
    assert f"ending with: {later}" in world.load(zipped(members), "saved 2025-07-01.zip")
    assert stored_price() == 21


@pytest.mark.parametrize("step", [1, -1])
def test_a_bare_date_keeps_its_place_within_its_day(step):
    same_day = [posted("p.csv", "20250603", "201702"), "p_2025-06-03_corrected.csv"][::step]
    names = ["p_2025-06-04.csv", *same_day]
    assert in_order(names, rank=lambda name: 0, time=published_at) == [*same_day, names[0]]


def test_hourly_siblings_do_not_refuse_their_archive(world):
    hour = "DeliveryDate,HourEnding,DSTFlag"
    members = {
        "prices.csv": PRICES,
        "bought.csv": f"{hour},Settlement_Point,Total_DAM_Energy_Bought\n06/03/2025,1,N,LZ_WEST,5",
        "shares.csv": f"{hour},Settlement_Point,Share\n06/03/2025,1,N,LZ_WEST,5",
        "lambda.csv": f"{hour},SystemLambda\n06/03/2025,1,N,5",
        "bare.csv": f"{hour},SettlementPoint\n",
    }
    message = world.load(zipped(members), "day.zip")
    assert stored_price() == 20
    assert [name for name in members if name not in message] == ["prices.csv"]


def test_someones_own_list_of_names_is_not_taken_for_the_hubs(world):
    archive = zipped({"mine.csv": "Name\nOAK_G1\nOAK_G2\n", "hubs.csv": "NAME\nHB_PAN\n"})
    message = world.load(archive, "both.zip")
    assert "1 Settlement Point: 1 new" in message
    assert "mine.csv" in message
