"""Where ids go on from after a restore."""

from datetime import UTC, datetime, timedelta

import pytest

from tieline import sequences

# 365 days after the count of seconds began.
NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("restored", "replaced", "expected"),
    [
        (2724, 2742, 31_536_000),
        (40_000_000, 0, 40_000_000 + 100_000 + 3600),
        (40_000_000, 50_000_000, 50_000_000),
    ],
)
def test_ids_start_past_the_clock_the_backup_and_the_replaced_database(
    restored, replaced, expected
):
    age = timedelta(hours=1)
    assert (
        sequences.safe_id(restored=restored, replaced=replaced, age=age, now=NEW_YEAR) == expected
    )


def test_every_history_table_has_a_sequence_to_move(db):
    names = sequences.last_ids()
    assert {"public.outages_outage_id_seq", "public.outages_outageevent_pgh_id_seq"} <= set(names)
