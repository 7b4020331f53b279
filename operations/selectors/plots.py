"""Samples as a table that is drawn with lines."""

from collections.abc import Mapping
from datetime import timedelta

import numpy as np

from core.tables.data import DataTable, Plot
from operations.rules.ramp import Floats
from operations.telemetry import store


def over_time(
    title: str, span: store.Span, series: Mapping[str, Floats], *, every: int
) -> DataTable:
    """A row for each `every` seconds, with the mean of its samples."""
    count = span.seconds // every
    columns = {}
    for name, values in series.items():
        rows = store.held(values)[: count * every].reshape(count, every)
        known = np.count_nonzero(~np.isnan(rows), axis=1)
        if known.any():
            columns[name] = [
                store.figure(each)
                for each in np.nansum(rows, axis=1) / np.where(known, known, np.nan)
            ]
    times = [span.start + timedelta(seconds=n * every) for n in range(count)] if columns else []
    return DataTable(
        title,
        ["Time", *columns],
        list(zip(times, *columns.values(), strict=True)),
        Plot(list(columns), is_lines=True),
    )
