"""Nothing that a participant sends alone can pay it for energy that ERCOT did not record."""

from django.db import transaction
from hypothesis import example, given, settings
from hypothesis import strategies as st

from metering.layouts.quantities import ERCOTS_OWN, ONLY_AT
from metering.rules.determinants import QSE_QUANTITIES
from tests.operations.samples import telemetry
from tests.settlement.drawn import quantity_rows, table
from tests.settlement.proposals.market import DAY, PRICES, RECORDED, legs, sced_run, settled
from tests.world import meter

SENDABLE = sorted(QSE_QUANTITIES.keys() - set(ERCOTS_OWN))
# In fours, so that no line is rounded and the amounts of a Self-Schedule cancel exactly.
MEGAWATTS = st.sampled_from([0, 4, 400, 50_000])
POINTS = st.sampled_from(sorted(PRICES))


def first_hour(value):
    return [value] * 4 + [None] * 92


def quantity(name, mw, point="LZ_NORTH", sink="LZ_WEST", counterparty=""):
    if name in ONLY_AT:
        point = "DC_E" if "DC" in name else "LZ_NORTH"
    keys = {"settlement_point": point, "sink": sink, "blt_point": "BLT", "resource": "BIG"}
    if name.startswith("RTQQ"):
        keys["counterparty"] = counterparty
    return quantity_rows(DAY, keys, **{name: first_hour(mw)})


def some_legs(mw, source, sink, names):
    rows = legs(first_hour(mw), source, sink)
    return [row for name in sorted(names) for row in rows[name]]


QUANTITIES = st.builds(
    quantity, st.sampled_from(SENDABLE), MEGAWATTS, POINTS, POINTS, st.sampled_from(["", "RIVAL"])
)
LEGS = st.sets(st.sampled_from(["SSSK", "SSSR", "SSQ"]), min_size=1)
SCHEDULES = st.builds(some_legs, MEGAWATTS, POINTS, POINTS, LEGS | st.just({"SSSK", "SSSR", "SSQ"}))
STATUSES = st.sampled_from(["ON", "ONTEST", "OFF"])
RUNS = st.builds(sced_run, st.integers(600, 1800), STATUSES, st.sampled_from([100, 150]))
FILES = st.one_of(
    st.tuples(st.just("qse"), (QUANTITIES | SCHEDULES | RUNS.map(lambda run: [run])).map(table)),
    st.tuples(st.just("qse"), SCHEDULES.map(table)),
    st.tuples(
        st.sampled_from(["qse", "entity"]),
        MEGAWATTS.map(lambda mwh: meter(DAY, "SMALL", first_hour(mwh)))
        | STATUSES.map(
            lambda status: telemetry("BIG", [900, 1500], DAY, status=status, net_mw=100)
        ),
    ),
)


def from_qse(*files):
    return [("qse", table(rows)) for rows in files]


def test_whatever_a_qse_and_its_resources_send_its_total_is_what_ercot_recorded(market):
    market.load(
        table(
            [
                {"DeliveryDate": DAY, "HourEnding": hour, "SettlementPoint": point}
                | {"SettlementPointPrice": next(iter(by_type.values()))}
                for point, by_type in PRICES.items()
                for hour in range(1, 25)
            ]
        )
    )

    @settings(max_examples=15)
    @given(st.lists(FILES, min_size=1, max_size=4))
    @example(from_qse([row for name in SENDABLE for row in quantity(name, 400)]))
    @example(from_qse(quantity("SSSK", 400), quantity("SSSR", 400, "LZ_WEST")))
    @example(from_qse(quantity("SSQ", 400)))
    @example(from_qse(some_legs(400, "NODE", "LZ_NORTH", {"SSSK", "SSSR", "SSQ"})))
    @example(from_qse(quantity("RTQQEP", 400), quantity("RTQQES", 400, "LZ_WEST")))
    @example(from_qse(quantity("RTQQEP", 400, counterparty="RIVAL")))
    def check(files):
        with transaction.atomic():
            for sender, content in files:
                market.load(content, by=sender)
            total = sum(settled(market).values())
            transaction.set_rollback(True)
        assert total == sum(RECORDED.values())

    check()
