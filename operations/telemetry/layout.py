"""Batches of telemetry, at any rate down to a sample a second."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from core import market_time
from core.tables import cells
from core.tables.layout import Column, Layout, Load, Outcome
from core.tables.problems import refuse
from core.tables.reader import Table
from core.tables.spool import spooled
from metering.hourly_layouts import MEGAWATTS, status
from metering.run_layouts import WHEN
from metering.stamps import Stamps, stamp
from metering.subjects import ResourceSeries
from operations.models import TelemetryDay
from operations.permissions import SEND_TELEMETRY
from operations.telemetry import alerts, store
from operations.telemetry.points import ALL_POINTS, SWITCHES, configuration_number

# Rows wait on disk in this many piles a day, so that memory holds only one pile.
PILES = 64
switch = cells.one_of(
    dict.fromkeys(("closed", "active", "on", "y", "yes", "true", "1"), 1)
    | dict.fromkeys(("open", "inactive", "off", "n", "no", "false", "0"), 0)
)
PARSERS = {"status": status, "configuration": configuration_number} | dict.fromkeys(
    SWITCHES, switch
)


def load_telemetry(table: Table, load: Load) -> Outcome:
    subjects, stamps, outcome = ResourceSeries(load.actor), Stamps(table), Outcome("point-day")

    seen: set[int] = set()
    with spooled("day", "pile") as spool:
        for batch in table.batches():
            rows = stamps.place(
                batch.with_columns(pl.col("resource").cast(pl.String)), by="resource"
            )
            rows = subjects.permitted(
                table, table.derive(rows, "id", ["resource"], lambda name: subjects.find(name).pk)
            )
            seen.update(rows["id"].unique())
            points = [pl.col(name).cast(pl.Int64) for name in ALL_POINTS if name in rows]
            spool.add(
                rows.select("id", "day", "index", "part", "row", *points, pile=pl.col("id") % PILES)
            )
        table.refuse_if_problems()
        piles = spool.piles
        for done, (day, number) in enumerate(piles):
            table.progress(90 + 10 * done // len(piles), f"Storing {day}")
            pile = spool.read((day, number)).sort("id", "index", maintain_order=True)
            _store(table, day, pile, load, outcome)
    table.refuse_if_problems()
    outcome.subjects.update(
        TelemetryDay.objects.filter(operating_day__in=outcome.days, resource__in=seen).values_list(
            "resource__code", flat=True
        )
    )
    if not outcome.counts:
        refuse(
            load.upload.name,
            f"It has no value for any point, such as {', '.join(list(ALL_POINTS)[:3])} or status.",
        )
    alerts.flag_unscheduled_outages(load.upload, now=load.now)
    return outcome


def _store(table: Table, day: date, pile: pl.DataFrame, load: Load, outcome: Outcome) -> None:
    start, length = market_time.day_start(day), store.seconds_in(day)
    outcome.days.add(day)
    for (resource,), rows in pile.partition_by("id", as_dict=True).items():
        stored = TelemetryDay.objects.filter(operating_day=day, resource=resource)
        known, changed = dict(stored.values_list("point", "packed")), []
        for point in (name for name in ALL_POINTS if name in rows and rows[name].count()):
            given = rows.select("index", "part", "row", point).drop_nulls()
            seconds, values = given["index"].to_numpy(), given[point].to_numpy()
            if (clash := np.flatnonzero((np.diff(seconds) == 0) & (np.diff(values) != 0))).size:
                table.problem_in_rows(
                    given[clash + 1],
                    point,
                    "An earlier row gives a different value for the same second.",
                )
            old = known.get(point)
            packed, count, last = store.merged(old, seconds, values, length)
            outcome.tally(old and bytes(old), packed)
            if packed != old:
                row = {
                    "packed": packed,
                    "samples": count,
                    "last_at": start + timedelta(seconds=last),
                    "upload": load.upload,
                }
                changed.append(
                    TelemetryDay(resource_id=resource, operating_day=day, point=point, **row)
                )
        TelemetryDay.objects.bulk_create(
            changed,
            update_conflicts=True,
            unique_fields=["operating_day", "resource", "point"],
            update_fields=["packed", "samples", "last_at", "upload"],
        )


TELEMETRY = Layout(
    "telemetry",
    "A row for each Resource and sample, with a column for each point of 6.5.5.2.",
    [
        Column("stamp", stamp, ["timestamp", "timestamp_utc"]),
        WHEN[1],
        Column("resource", cells.code),
        *(Column(name, PARSERS.get(name, MEGAWATTS), optional=True) for name in ALL_POINTS),
    ],
    SEND_TELEMETRY,
    load_telemetry,
)
