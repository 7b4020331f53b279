"""Reading PSS/E RAW: every spelling that the format allows, and every fault with its cause."""

import re

import pytest

from network.engine import raw
from network.engine.case import Case
from network.engine.raw_text import BadCase
from tests.network.cases import EXAMPLE
from tests.network.generated import raw_case

LINE = "4,5,'1',0.010,0.05,0,100,110,0,0,0,0,0,1,1,0,1,1\n"
AREAS = "0 / END OF TRANSFORMER DATA, BEGIN AREA DATA\n"


def changed(old, new):
    assert old in EXAMPLE
    return EXAMPLE.replace(old, new, 1)


SPELLINGS = {
    "sections closed by a bare 0": re.sub(r"(?m)^0 / END.*", "0", EXAMPLE),
    "wrong comments": re.sub(r"(?m)^0 / END.*", " 0 / END OF BUS DATA, BEGIN LOAD DATA", EXAMPLE),
    "spaces for commas": EXAMPLE.replace(",", "  "),
    "double quotation marks": EXAMPLE.replace("'", '"'),
    "CRLF, and DOS's end mark": EXAMPLE.replace("\n", "\r\n") + "\x1a",
    "a metered end": changed("4,5,'1'", "4,-5,'1'"),
    "comments": changed(LINE, "@!   I,     J\n" + LINE.replace("\n", " / Oak's tap, 1998\n")),
    "defaults left out": changed(LINE, "4,5,,,0.05,,100,110\n"),
    "a padded ID": changed("4,5,'1'", "4,5,' 1'"),
    "a transformer in kV, on its own base": changed("'1',1,1,1,0,0,2", "'1',2,2,1,0,0,2")
    .replace("0.001,0.04,100", "0.002,0.08,200")
    .replace("1.0,345,0,", "345,345,0,")
    .replace("1.0,138\n", "138,138\n"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_case(spelling):
    assert raw.read(SPELLINGS[spelling]).case.to_json() == raw.read(EXAMPLE).case.to_json()


def test_every_version_gives_the_same_equipment():
    def equipment(version):
        case = raw.read(raw_case(1, version)).case
        return {each._replace(kind="") for each in case.branches}, case.units, case.loads

    assert equipment(33) == equipment(34) == equipment(35)


def test_a_case_survives_storage():
    case = raw.read(raw_case(1, 35)).case
    again = Case.from_json(case.to_json())
    assert (again.buses, again.branches, again.units) == (case.buses, case.branches, case.units)


FAULTS = {
    "no closing Q": (changed("Q\n", ""), 29, "cut short"),
    "cut in a record": (EXAMPLE[: EXAMPLE.index("0.010")], 23, "cut short"),
    "Q within a section": (EXAMPLE[: EXAMPLE.index(LINE)] + "Q", 22, "branch data is not closed"),
    "half a transformer": (changed("1.0,138\n" + AREAS, ""), 25, "needs 4 lines"),
    "a change case": (changed("0, 100.00", "1, 100.00"), 1, "change case (IC = 1)"),
    "an old version": (changed(" 33,", " 32,"), 1, "version 32"),
    "not a case": ("bus,name\n1,A\n", 1, "not a PSS/E RAW case"),
    "no MVA base": (changed("100.00", "0"), 1, "MVA base"),
    "a circuit twice": (changed(LINE, LINE * 2), 24, "4-5-1 is given twice. It is also on line 23"),
    "a circuit twice, reversed": (changed("4,5,'1'", "3,1,'2'"), 23, "3-1-2 is given twice"),
    "a line named as a transformer": (changed("4,5,'1'", "4,3,'1'"), 25, "3-4-1 is given twice"),
    "a bus twice": (changed("0 / END OF BUS", "5,'X',138\n0 / END"), 9, "Bus 5 is given twice"),
    "a unit twice": (changed("1,'2',100.0", "1,'1 ',100.0"), 16, "Unit 1-1 is given twice"),
    "a line with no reactance": (changed("0.010,0.05", "0.010,0.0"), 23, "4-5-1 has no reactance"),
    "a transformer with none": (changed("0.001,0.04", "0.001,0"), 26, "3-4-1 has no reactance"),
    "an unknown bus": (changed("4,5,'1'", "4,6,'1'"), 23, "Bus 6 is not in the bus data"),
    "a loop": (changed("4,5,'1'", "4,4,'1'"), 23, "joins a bus to itself"),
    "a word for a number": (changed("200.0,40.0", "2OO,40.0"), 10, "PL must be a number"),
    "not a number": (changed("0.010,0.05", "0.010,nan"), 23, "X must be a number"),
    "a negative rating": (changed("0,100,110", "0,-100,110"), 23, "cannot be negative"),
    "an open quotation": (changed("'OAK'", "'OAK"), 8, "quotation mark"),
    "an unknown unit code": (changed("'1',1,1,1,0,0,2", "'1',4,1,1,0,0,2"), 25, "CW must be"),
    "a word for a voltage": (changed("138.0,1,1,1,1,1.0", "138.0,1,1,1,1,high"), 7, '"high"'),
    "two cases": (EXAMPLE + EXAMPLE, 31, "follows the closing Q"),
    "a unit's status": (changed("1,1,100,200.0", "1,3,100,200.0"), 15, "STAT must be 0 or 1"),
    "half a Load": (changed(",1,1,1,200.0,40.0,0,0,0,0,1,1,0", ""), 10, "before its MW"),
    "a negative maximum": (changed("100,200.0", "100,-200.0"), 15, "(PT) is negative"),
    "a vanishing number": (changed("140.0", "1e-320"), 15, "too small"),
    "no ratio": (changed("1.0,138\n", "0,138\n"), 28, "WINDV"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_refused_with_its_line_and_cause(fault):
    text, line, cause = FAULTS[fault]
    with pytest.raises(BadCase) as refusal:
        raw.read(text)
    [problem] = refusal.value.problems
    assert problem.line == line and cause in problem.message, problem


def test_what_is_out_of_service_stays_out_and_a_missing_limit_is_no_limit():
    text = changed("5,'1',1,", "5,'1',0,").replace(
        "2,'1',60.0,0,30,-30,1.0,0,110,0,1,0,0,1,1,100,100.0,0,1,1", "2,'1',60.0"
    )
    case = raw.read(text).case
    assert [load.in_service for load in case.loads] == [True, True, False]
    assert case.find_unit("2-1").mw == 9999


def test_a_three_winding_transformer_is_a_star_with_one_name():
    record = (
        "3,4,5,'T',1,1,1,0,0,2,'',3\n0,0.1,100,0,0.2,100,0,0.16,100\n1,0,0,90\n1,0,0,80\n1,0,0,70\n"
    )
    case = raw.read(changed(AREAS, record + AREAS)).case
    windings = [each for each in case.branches if each.equipment == "3-4-5-T"]
    assert [each.reactance for each in windings] == pytest.approx([0.03, 0.07, 0.13])
    assert [(each.rate_a, each.in_service) for each in windings] == [
        (90, True),
        (80, True),
        (70, False),
    ]
    assert case.find_element("5-3-4-t").name == "3-4-5-T"


def test_dc_lines_are_read_and_what_is_left_out_is_said():
    two_terminal = "'BY MW',1,5,200,500\n1,1\n3,1\n'BY AMPERES',2,0,400,250\n2,1\n3,1\n0\n"
    vsc = "'VSC',1,0.7\n1,1,1,150\n4,2,1,-20\n0\n"
    tables = "1,0.9,1.1,1.1,0.9\n0\n"
    reading = raw.read(changed("Q\n", f"0\n{two_terminal}{vsc}{tables}Q\n"))
    # 200 MW at 500 kV is 0.4 kA, which loses 0.8 MW in 5 ohms.
    assert [tuple(line)[1:5] for line in reading.case.dc_lines] == [
        (1, 3, 200, pytest.approx(199.2)),
        (2, 3, 100, 100),
        (1, 4, -20, -20),
    ]
    assert reading.cautions == ["Impedance correction tables are not applied."]
