"""What a statement says about a generator's negative meter readings."""

from collections.abc import Sequence

import numpy as np

from core import text
from core.exact import from_scaled
from metering.packing.codec import Units
from metering.rules.determinants import RTMG
from metering.selectors.snapshot import Reading
from settlement.inputs.day import DayInputs


def note_inflow(
    inputs: DayInputs, meters: Sequence[Reading | None], qse_ids: Sequence[int], rows: Units
) -> None:
    """Notes each meter's inflow, which is Load (6.6.3.9(2)). `rows` has the meters' readings."""
    inflows = np.maximum(-rows, 0).sum(axis=1).tolist()
    for meter, qse_id, inflow in zip(meters, qse_ids, inflows, strict=True):
        if meter and inflow:
            mwh = text.number(from_scaled(inflow, RTMG.places))
            inputs.findings.notes[qse_id].append(
                f"{meter.subject} drew {mwh} MWh from the grid. That is Load, which is settled "
                "in RTAML and is not deducted from its generation."
            )
