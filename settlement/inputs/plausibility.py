"""Warnings about inputs that are settled as stored, but look wrong. None changes an amount."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import numpy as np

from core import market_time, text
from core.exact import from_scaled
from metering.models import SeriesDay
from metering.packing.codec import GAP, Units
from metering.rules.determinants import QUANTITY_PLACES, RTMG
from metering.selectors.snapshot import Reading
from operations.models.events import EMERGENCIES
from registry.models.capacity import CapacityFigure, Figure
from registry.rules.terms import PointType
from settlement.charges.block_load_transfers import PRESIDIO_DAYS, presidio_deadline
from settlement.charges.dc_ties import INSTALLED_MW
from settlement.inputs import grid_log, log_warnings, transfer_points
from settlement.inputs.day import DayInputs, name_intervals
from settlement.models import CorrectionStatus, PriceCorrection

# The MW into ERCOT for each unit of a determinant at a DC Tie. RTAML there is MWh exported.
INWARD_MW = {"RTDCIMP": 1, "RTEDCIMP": 1, "RTDCEXP": -1, "RTAML": -4}
# Opposite schedules net, so one alone is named only when it is over this multiple of the capacity.
FAR_BEYOND = 2


def check_day(inputs: DayInputs) -> None:
    _check_meters(inputs)
    _check_ties(inputs)
    _check_emergency_imports(inputs)
    _check_presidio_costs(inputs)
    transfer_points.check_day(inputs)
    log_warnings.check_day(inputs)
    _check_held_corrections(inputs)


def _values(reading: Reading) -> Units:
    units = reading.units
    return np.where(units == GAP, 0, units)


def _figure(units: int) -> str:
    return text.number(from_scaled(units, QUANTITY_PLACES))


def _check_meters(inputs: DayInputs) -> None:
    """Names energy beyond what a unit's registered capacity gives in 15 minutes."""
    meters = {reading.subject: reading for reading in inputs.all_of(RTMG.name)}
    units = [unit for unit in inputs.units if unit.code in meters]
    rows = inputs.matrix([meters[unit.code] for unit in units])
    for unit, row, peak in zip(units, rows, rows.max(axis=1).tolist(), strict=True):
        limit = int(unit.capacity_mw.scaleb(QUANTITY_PLACES)) // 4
        if peak > limit:
            inputs.findings.warnings[unit.qse_id].append(
                f"{unit.code} metered more than its capacity of {text.number(unit.capacity_mw)} MW "
                f"allows in {name_intervals(row > limit)}: up to {_figure(peak)} MWh, "
                f"against a limit of {_figure(limit)} MWh."
            )


def _tie_capacities(day: date) -> dict[str, Decimal]:
    """Each tie's installed MW: the higher of its two seasons' entered figures, or else ERCOT's."""
    entered: dict[str, dict[str, Decimal]] = defaultdict(dict)
    figures = CapacityFigure.objects.filter(name=Figure.DC_TIE, from_year__lte=day.year)
    for figure in figures.order_by("from_year"):
        entered[figure.subject.upper()][figure.season] = figure.value
    published = {tie: Decimal(mw) for tie, mw in INSTALLED_MW.items()}
    return published | {tie: max(seasons.values()) for tie, seasons in entered.items()}


def _check_ties(inputs: DayInputs) -> None:
    """Names a net flow beyond a DC Tie's capacity, to each QSE that scheduled in its direction."""
    ties = {point for point, kind in inputs.zones.items() if kind == PointType.DC_TIE}
    flows: dict[str, list[tuple[int | None, Units]]] = defaultdict(list)
    for name, factor in INWARD_MW.items():
        for reading in inputs.all_of(name):
            if reading.subject in ties:
                flows[reading.subject].append((reading.qse_id, factor * _values(reading)))
    self_scheduled = _self_scheduled(inputs, ties)
    capacities = _tie_capacities(inputs.day) if flows or self_scheduled else {}
    for leg in self_scheduled:
        if leg.subject in capacities:
            _check_self_schedule(inputs, leg, int(capacities[leg.subject].scaleb(QUANTITY_PLACES)))
    for tie, schedules in sorted(flows.items()):
        if tie not in capacities:
            inputs.findings.warnings[None].append(
                f"The flow over {tie} was not checked, because its capacity is not entered."
            )
            continue
        net = np.sum([flow for _, flow in schedules], axis=0)
        limit = int(capacities[tie].scaleb(QUANTITY_PLACES))
        for direction, sign in (("import", 1), ("export", -1)):
            is_over = sign * net > limit
            if is_over.any():
                inputs.findings.warn(
                    [qse_id for qse_id, flow in schedules if (is_over & (sign * flow > 0)).any()],
                    f"The net {direction} over {tie} is above its capacity of {_figure(limit)} MW "
                    f"in {name_intervals(is_over)}: up to {_figure((sign * net).max())} MW.",
                )
            for qse_id, flow in schedules:
                is_hidden = (sign * flow > FAR_BEYOND * limit) & ~is_over
                if is_hidden.any():
                    inputs.findings.warnings[qse_id].append(
                        f"An {direction} over {tie} is far above its capacity of {_figure(limit)} "
                        f"MW in {name_intervals(is_hidden)}: up to "
                        f"{_figure((sign * flow)[is_hidden].max())} MW. "
                        "Opposite schedules offset it."
                    )


def _self_scheduled(inputs: DayInputs, ties: set[str]) -> list[Reading]:
    return [leg for name in ("SSSK", "SSSR") for leg in inputs.all_of(name) if leg.subject in ties]


def _check_self_schedule(inputs: DayInputs, leg: Reading, limit: int) -> None:
    """A Self-Schedule is not a flow, so it is no part of the net."""
    megawatts = _values(leg)
    if (megawatts > limit).any():
        inputs.findings.warnings[leg.qse_id].append(
            f"{leg.determinant} at {leg.subject} is above the tie's capacity of {_figure(limit)} "
            f"MW in {name_intervals(megawatts > limit)}: up to {_figure(megawatts.max())} MW."
        )


def _check_emergency_imports(inputs: DayInputs) -> None:
    """Names emergency imports outside a declared Emergency Condition (6.6.3.4(2))."""
    if not (imports := inputs.all_of("RTEDCIMP")):
        return
    emergencies = grid_log.events_of(inputs.day, *EMERGENCIES)
    declared = grid_log.intervals_touched(emergencies, inputs.day)
    for reading in imports:
        is_undeclared = _values(reading) > 0
        is_undeclared[declared] = False
        if is_undeclared.any():
            inputs.findings.warnings[reading.qse_id].append(
                f"RTEDCIMP at {reading.subject} is paid as an emergency import in "
                f"{name_intervals(is_undeclared)}, but no Emergency Condition is logged for that "
                "time (6.6.3.4(2))."
            )


def _check_presidio_costs(inputs: DayInputs) -> None:
    """Names costs loaded after their deadline. Only staff know when they were submitted."""
    deadline = presidio_deadline(inputs.day)
    for reading in inputs.all_of("VMEBLTP"):
        origin = SeriesDay.objects.get(pk=reading.id).origin(inputs.intervals - 1)
        loaded = market_time.operating_day(origin.upload.received_at)
        if loaded > deadline and _values(reading).any():
            inputs.findings.warnings[reading.qse_id].append(
                f"The Presidio Exception's cost (VMEBLTP) at {reading.subject} was due by "
                f"{deadline}, {PRESIDIO_DAYS} days after the month, and was loaded on {loaded} "
                "(6.6.3.5(3)). It is paid as loaded. If it reached ERCOT late, settlement staff "
                "must load it again as zero."
            )


def _check_held_corrections(inputs: DayInputs) -> None:
    held = PriceCorrection.objects.filter(operating_day=inputs.day, status=CorrectionStatus.HELD)
    for file_name in held.values_list("upload__name", flat=True):
        inputs.findings.warnings[None].append(
            f"The late price correction in {file_name} awaits a decision. Scheduled runs "
            "wait for it, and a run that staff start uses the corrected prices."
        )
