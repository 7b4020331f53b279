"""What was assumed in order to cover a day with SCED runs, for the statement's notes."""

from metering.selectors.runs import DayOfRuns, Timing

LONG_SCED_SECONDS = 3600
LATE_START = (
    "the day's first SCED run was taken to begin at midnight, "
    "since none is stored for the hour before."
)
LONG_RUN = "two SCED runs are over an hour apart, and the first was taken to last until the second."


def assumptions(runs: DayOfRuns) -> list[tuple[int, str]]:
    """The remarks to make, each with the line of `runs` that it concerns."""
    late = [each for each in runs.cohorts if each.timing.started_late]
    long = [each for each in runs.cohorts if _has_a_long_run(each.timing)]
    return [
        (line, remark)
        for remark, cohorts in ((LATE_START, late), (LONG_RUN, long))
        for line in sorted(line for each in cohorts for line in each.lines.tolist())
    ]


def _has_a_long_run(timing: Timing) -> bool:
    ends_after_midnight = timing.seconds + timing.lengths > 0
    return bool((ends_after_midnight & (timing.lengths > LONG_SCED_SECONDS)).any())
