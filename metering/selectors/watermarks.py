"""Tells which ids of stored days may be uncommitted, and filters by a snapshot kept in a row."""

from typing import Any

from django.db.models import BigIntegerField, BooleanField, F, Func, Q
from django.db.models.functions import Coalesce

from core.bulk import binary_rows

LAST_ID = (
    "coalesce(pg_sequence_last_value(pg_get_serial_sequence('metering_seriesday', 'id')), 0)::int8"
)
# The lock's two-part key is the id. No other lock has such a key, and nobody waits for these.
ANNOUNCE = f"""
SELECT pg_advisory_xact_lock_shared((id >> 31)::int4, (id & 2147483647)::int4),
  set_config('tieline.is_announced', 'on', true)
FROM (SELECT {LAST_ID} AS id) last
WHERE current_setting('tieline.is_announced', true) IS DISTINCT FROM 'on'
"""
LOWEST_ANNOUNCED = """
SELECT min(classid::int8 << 31 | objid::int8) FROM pg_locks
WHERE locktype = 'advisory' AND objsubid = 2 AND pid <> pg_backend_pid()
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def announce() -> None:
    """Tell snapshots that this transaction will take ids. Call it before it stores a day."""
    binary_rows(ANNOUNCE, [])


def last_final_id() -> int:
    """Each id up to this one is committed already, or never will be."""
    # In this order: a writer that announces itself after the second query takes higher ids.
    [(last,)] = binary_rows(f"SELECT {LAST_ID}", [])
    [(announced,)] = binary_rows(LOWEST_ANNOUNCED, [])
    return last if announced is None else min(last, announced)


def not_seen_by(watermark: Any, unseen: Any) -> Q:
    """The stored days that a snapshot lacks, given expressions for its two columns."""
    first_unseen = Func(
        unseen, template="((%(expressions)s) #>> '{0,0}')::int8", output_field=BigIntegerField()
    )
    is_unseen = Func(
        unseen,
        F("id"),
        template="jsonb_path_exists(%(expressions)s))",
        arg_joiner=", 'strict $[*] ? (@[0] <= $id && $id <= @[1])', jsonb_build_object('id', ",
        output_field=BooleanField(),
    )
    # The first condition follows from the second, and lets the index of ids be used.
    return Q(id__gt=Coalesce(first_unseen - 1, watermark)) & (Q(id__gt=watermark) | Q(is_unseen))
