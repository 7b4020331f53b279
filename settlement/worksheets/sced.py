"""What was assumed in order to cover a day with SCED runs, for the statement's notes."""

from collections.abc import Iterator

import numpy as np

from metering.runs import DayOfRuns

LONG_SCED_SECONDS = 3600


def assumptions(runs: DayOfRuns) -> Iterator[tuple[int, str]]:
    """Each with the line of `runs` that it concerns."""
    for line in runs.started_late.tolist():
        yield (
            line,
            "the day's first SCED run was taken to begin at midnight, "
            "since none is stored for the hour before.",
        )
    long = np.flatnonzero(runs.lengths > LONG_SCED_SECONDS)
    ends_after_midnight = runs.starts[long] + runs.lengths[long] > 0
    for line in np.unique(runs.lines[long[ends_after_midnight]]).tolist():
        yield (
            line,
            "two SCED runs are over an hour apart, "
            "and the first was taken to last until the second.",
        )
