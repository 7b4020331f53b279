"""Each unit's initial and sustained response to a Frequency Measurable Event (8.5.2)."""

from dataclasses import dataclass
from datetime import timedelta
from functools import partial

import numpy as np

from core import market_time, text
from metering.rules.determinants import ON_LINE, STATUSES
from operations.models import FrequencyEvent, GridEvent, TelemetryDay, UnitResponse, WindExemption
from operations.models.events import EventKind
from operations.models.frequency import ExemptionStatus
from operations.rules import response
from operations.rules.governor import Governor
from operations.rules.ramp import TICK, Floats
from operations.telemetry import revisions, store
from registry.models import Registration
from registry.rules.terms import Fuel, Kind

T0 = response.LEAD
# A Governor need not be in service in these (8.5.1.1).
EXCUSED = ("STARTUP", "SHUTDOWN", "ONTEST")
# A unit in any other status is Off-Line, and is left out of the event.
SHOWN = ("", *ON_LINE, "ONRGL", "ONCLR")
AT_THE_START = ("hsl", "mpc", "lsl", "lpc", "nfrc_mw", "status")
CHANGED = "The participant changed its stored telemetry"
HELD = f"{CHANGED}. The earlier scores stand until an operator confirms the event again"


def span_of(event: FrequencyEvent) -> store.Span:
    return store.Span(event.began_at - timedelta(seconds=T0), T0 + response.TRAIL + 1)


@dataclass(frozen=True)
class Measured:
    mw: Floats
    capacity: float
    status: str
    result: response.Response
    limits: response.OperatingLimits = response.NO_LIMITS
    # The change that the Governor called for, before the limits capped it.
    called_for: float = np.nan


def measure(unit: Registration, span: store.Span, hz: Floats) -> Measured:
    assert unit.resource_id
    sent = span.points(unit.resource_id, ["net_mw", "gross_mw", *AT_THE_START])
    at_start = {name: response.going_in(sent[name], T0) for name in AT_THE_START}
    mw = sent["net_mw"]
    high = _first_known(at_start["hsl"], at_start["mpc"])
    status = "" if np.isnan(at_start["status"]) else STATUSES[int(at_start["status"])]
    if unit.kind == Kind.ISOLATED:  # An IGR sends only gross power, and neither HSL nor status.
        mw = sent["gross_mw"]
        high = float(unit.capacity_mw)
        status = "OFF" if response.value(mw, T0) <= 0 else "ON"
    capacity = float(np.maximum(high - np.nan_to_num(at_start["nfrc_mw"]), 0))
    low = _first_known(at_start["lsl"], at_start["lpc"], _registered_low(unit))
    limits = response.OperatingLimits(low, capacity)
    within = partial(
        response.unit_response,
        mw,
        hz,
        T0,
        governor=Governor.of(unit),
        capacity=capacity,
        is_load=unit.kind == Kind.CONTROLLABLE_LOAD,
    )
    uncapped = within(limits=response.NO_LIMITS)
    called_for = uncapped.expected_initial or uncapped.expected_sustained
    return Measured(mw, capacity, status, within(limits=limits), limits, called_for)


def _first_known(*values: float) -> float:
    return next((value for value in values if not np.isnan(value)), np.nan)


def _registered_low(unit: Registration) -> float:
    """The lowest that it can go, for a unit that telemeters no low limit."""
    if unit.kind == Kind.STORAGE:
        return -float(unit.charging_mw or unit.capacity_mw)
    return float(unit.low_consumption_mw or 0)


def score(event: FrequencyEvent, *, takes_revisions: bool = True) -> list[UnitResponse]:
    """Without `takes_revisions`, a unit keeps its scores if its telemetry has since changed."""
    day, span = market_time.operating_day(event.began_at), span_of(event)
    hz = span.frequency()
    heard = TelemetryDay.objects.filter(operating_day=day).values("resource")
    exempt = set(
        WindExemption.objects.filter(status=ExemptionStatus.GRANTED).values_list(
            "resource", flat=True
        )
    )
    outs = GridEvent.objects.counted_during(event.began_at, event.began_at + timedelta(seconds=1))
    without_governor = set(
        outs.filter(kind=EventKind.GOVERNOR_OUT).values_list("resource", flat=True)
    )
    revised = revisions.newest_within(store.Span(span.start, 2 * T0 + TICK))
    held = {} if takes_revisions else _held(event, revised)
    found = []
    for unit in (
        Registration.objects.in_force(day).filter(resource__in=heard).exclude(kind=Kind.LOAD)
    ):
        assert unit.resource_id
        if unit.resource_id in held and unit.resource_id not in exempt:
            found.append(held[unit.resource_id])
            continue
        measured = measure(unit, span, hz)
        if measured.status not in SHOWN and unit.resource_id not in revised:
            continue
        row = UnitResponse(
            event=event,
            resource_id=unit.resource_id,
            qse_id=unit.qse_id,
            entity_id=unit.resource_entity_id,
            last_revision=revised.get(unit.resource_id, 0),
        )
        row.note = (
            "Exempt (8.5.1.3)" if unit.resource_id in exempt else _why_unscored(unit, measured)
        )
        if not row.note:
            row.initial = store.figure(measured.result.initial, 6)
            row.sustained = store.figure(measured.result.sustained, 6)
            if unit.resource_id in without_governor:
                row.note = "Its Governor was reported out of service (8.5.1.2(3))"
        if row.last_revision:
            row.note = f"{row.note}. {CHANGED}" if row.note else CHANGED
        found.append(row)
    event.responses.all().delete()
    return UnitResponse.objects.bulk_create(found)


def _held(event: FrequencyEvent, revised: dict[int, int]) -> dict[int, UnitResponse]:
    """Unsaved copies of the scores that were given before their telemetry was last changed."""
    held = {}
    for row in event.responses.exclude(initial=None, sustained=None):
        if revised.get(row.resource_id, 0) > row.last_revision:
            row.pk = None
            row.note = HELD
            held[row.resource_id] = row
    return held


def _why_unscored(unit: Registration, measured: Measured) -> str:
    result = measured.result
    if unit.fuel == Fuel.NUCLEAR:
        return "Nuclear units are not scored (Operating Guide 2.2.8)"
    if not measured.status or np.isnan(sum(vars(result).values())):
        return "Lacking data"
    if measured.status not in SHOWN:
        return f"Its status was {measured.status}"
    if measured.status in EXCUSED:
        return f"{measured.status} (8.5.1.1)"
    if not measured.called_for:
        return "Frequency stayed within its dead-band"
    if measured.limits.is_too_near(result.mw_before, measured.called_for):
        side = "high" if measured.called_for > 0 else "low"
        limit = text.show(store.figure(measured.limits.toward(measured.called_for)))
        return f"Too near its {side} limit of {limit} MW to respond (Operating Guide 2.2.8)"
    return ""
