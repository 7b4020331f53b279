"""Checks of a day's inputs that belong to no one charge."""

import numpy as np

from core import market_time, text
from core.bulk import binary_rows
from core.exact import from_scaled
from metering.rules.determinants import RTMG, SCED
from metering.selectors.snapshot import SEEN
from registry.rules.terms import Kind
from settlement.inputs.day import DayInputs, report

NEARBY_DAYS = 7
# The series that lack this day, and whether each has data in the week before and in the week after.
ABSENT = f"""
SELECT s.determinant, s.subject, s.qse_id,
  EXISTS (SELECT FROM metering_seriesday d WHERE d.series_id = s.id AND {SEEN.format("d")}
          AND d.operating_day > %(day)s AND d.operating_day <= %(last)s)
FROM metering_series s
WHERE s.id = ANY(ARRAY(
    SELECT id FROM metering_series WHERE determinant IN ('RTAML', 'SCED')
    EXCEPT SELECT series_id FROM metering_seriesday d
    WHERE operating_day = %(day)s AND {SEEN.format("d")}))
  AND EXISTS (SELECT FROM metering_seriesday d WHERE d.series_id = s.id AND {SEEN.format("d")}
              AND d.operating_day >= %(first)s AND d.operating_day < %(day)s)
ORDER BY s.id
"""


def check_day(inputs: DayInputs) -> None:
    if not (inputs.all_of("RTSPP") or inputs.all_of("DASPP")):
        inputs.findings.missing_prices[:] = ["No Real-Time prices are stored for this day."]
    _check_absences(inputs)
    _note_isolated_exports(inputs)


def _check_absences(inputs: DayInputs) -> None:
    """Load and SCED data do not vanish for a day. If they only stop, there may be a reason."""
    day = inputs.day
    qses = {unit.code: unit.qse_id for unit in inputs.units}
    span = {
        "first": market_time.add_days(day, -NEARBY_DAYS),
        "last": market_time.add_days(day, NEARBY_DAYS),
    }
    for determinant, subject, qse_id, resumes in binary_rows(
        ABSENT, span | {"day": day} | inputs.snapshot.parameters
    ):
        name = f"SCED data for {subject}" if determinant == SCED.name else f"RTAML at {subject}"
        if not (qse_id := qse_id or qses.get(subject)):
            continue
        if resumes:
            report(inputs.findings.gaps[qse_id], name, np.ones(inputs.intervals, bool))
        else:
            inputs.findings.notes[qse_id].append(
                f"{name} was stored in the week before this day, but not for this day."
            )


def _note_isolated_exports(inputs: DayInputs) -> None:
    for unit in inputs.units:
        reading = inputs.find(RTMG.name, unit.code) if unit.kind == Kind.ISOLATED else None
        if reading and (exported := np.maximum(reading.units, 0).sum()):
            mwh = text.number(from_scaled(exported, RTMG.places))
            inputs.findings.notes[unit.qse_id].append(
                f"{unit.code} is an IGR, yet it exported {mwh} MWh. That is a breach, "
                "and is not paid (2.1)."
            )
