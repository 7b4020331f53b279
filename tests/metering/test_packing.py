"""Whatever is packed comes back, and the quick readers agree with the plain ones."""

from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import polars as pl
from hypothesis import example, given
from hypothesis import strategies as st

from core.tables.numbers import Number
from metering.layouts.stamps import stamp
from metering.packing.codec import GAP, pack, unpack_rows
from metering.packing.run_codec import pack_runs, unpack_runs
from metering.rules.determinants import SCED, STATUSES

units = st.one_of(
    st.sampled_from([0, GAP, -(2**31), 2**31 - 1, 2**31]),
    st.integers(-(10**12), 10**12),
    st.integers(-(10**6), 10**6).map(lambda hundredths: hundredths * 10_000),
)


def rows(length, values=units):
    steady = values.map(lambda each: [each] * length)
    return st.one_of(steady, st.lists(values, min_size=length, max_size=length))


@given(st.data(), st.integers(1, 4))
def test_a_day_of_runs_comes_back(data, count):
    table = [
        data.draw(rows(count, st.integers(0, 89_999))),
        *(data.draw(rows(count)) for _ in SCED.fields[:-1]),
        data.draw(rows(count, st.integers(0, len(STATUSES) - 1))),
    ]
    assert unpack_runs(pack_runs(np.array(table), SCED), SCED).tolist() == table


@given(st.lists(rows(10), min_size=1, max_size=5))
def test_days_of_any_forms_come_back_together(days):
    assert unpack_rows([pack(np.array(day)) for day in days], 10).tolist() == days


@given(st.from_regex(r"[-+]?[0-9]{1,7}(\.[0459]{0,12})?", fullmatch=True))
@example("0.00499999999")
@example("-0.005")
@example("1000.001")
def test_a_number_read_quickly_is_rounded_half_away_from_zero(cell):
    number = Number(2, -1000, 1000)
    exact = Decimal(cell)
    quick = number.read_plain(pl.Series([cell]))[0]
    if abs(exact) > Decimal("1000.00001"):
        assert quick is None
    elif abs(exact) <= 1000:
        expected = exact.quantize(Decimal("0.01"), ROUND_HALF_UP) * 100
        assert (number.read(cell, ".") if quick is None else quick) == expected


@given(
    st.datetimes(datetime(2015, 1, 1), datetime(2035, 1, 1)),
    st.sampled_from(["%m/%d/%Y %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%m/%d/%Y %I:%M:%S %p"]),
)
def test_a_stamp_keeps_its_second(moment, form):
    assert stamp(moment.strftime(form)) == moment.isoformat(timespec="seconds")
    assert stamp(f"{moment:%F %T}-05:00") == f"{moment:%FT%T}-05:00"
