"""Each unit's initial and sustained response to a Frequency Measurable Event (8.5.2)."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from core import market_time
from metering.determinants import ON_LINE, STATUSES
from operations.models import FrequencyEvent, GridEvent, TelemetryDay, UnitResponse, WindExemption
from operations.models.events import EventKind
from operations.models.frequency import ExemptionStatus
from operations.rules import response
from operations.rules.governor import Governor
from operations.rules.ramp import Floats
from operations.telemetry import store
from registry.models import Registration
from registry.rules.terms import Kind

T0 = response.LEAD
# A Governor need not be in service in these (8.5.1.1).
EXCUSED = ("STARTUP", "SHUTDOWN", "ONTEST")


def span_of(event: FrequencyEvent) -> store.Span:
    return store.Span(event.began_at - timedelta(seconds=T0), T0 + response.TRAIL + 1)


@dataclass(frozen=True)
class Measured:
    mw: Floats
    capacity: float
    status: str
    result: response.Response


def measure(unit: Registration, span: store.Span, hz: Floats) -> Measured:
    assert unit.resource_id
    sent = span.points(unit.resource_id, ["net_mw", "gross_mw", "hsl", "mpc", "nfrc_mw", "status"])
    hsl, mpc, nfrc, status = (
        response.value(sent[name], T0) for name in ("hsl", "mpc", "nfrc_mw", "status")
    )
    mw, name = sent["net_mw"], "" if np.isnan(status) else STATUSES[int(status)]
    if unit.kind == Kind.ISOLATED:  # An IGR sends only gross power, and neither HSL nor status.
        mw, hsl = sent["gross_mw"], float(unit.capacity_mw)
        name = "OFF" if response.value(mw, T0) <= 0 else "ON"
    capacity = float(np.maximum((mpc if np.isnan(hsl) else hsl) - np.nan_to_num(nfrc), 0))
    result = response.unit_response(
        mw,
        hz,
        T0,
        governor=Governor.of(unit),
        capacity=capacity,
        is_load=unit.kind == Kind.CONTROLLABLE_LOAD,
    )
    return Measured(mw, capacity, name, result)


def score(event: FrequencyEvent) -> list[UnitResponse]:
    day, span = market_time.operating_day(event.began_at), span_of(event)
    hz = span.frequency()
    heard = TelemetryDay.objects.filter(operating_day=day).values("resource")
    exempt = set(
        WindExemption.objects.filter(status=ExemptionStatus.GRANTED).values_list(
            "resource", flat=True
        )
    )
    outs = GridEvent.objects.during(event.began_at, event.began_at + timedelta(seconds=1)).filter(
        kind=EventKind.GOVERNOR_OUT
    )
    without_governor, found = set(outs.values_list("resource", flat=True)), []
    for unit in (
        Registration.objects.in_force(day).filter(resource__in=heard).exclude(kind=Kind.LOAD)
    ):
        assert unit.resource_id
        measured = measure(unit, span, hz)
        if measured.status not in ("", *ON_LINE, "ONRGL", "ONCLR"):
            continue
        row = UnitResponse(
            event=event,
            resource_id=unit.resource_id,
            qse_id=unit.qse_id,
            entity_id=unit.resource_entity_id,
        )
        row.note = (
            "Exempt (8.5.1.3)" if unit.resource_id in exempt else _why_unscored(unit, measured)
        )
        if not row.note:
            row.initial, row.sustained = (
                store.figure(measured.result.initial, 6),
                store.figure(measured.result.sustained, 6),
            )
            row.note = "Its Governor was reported out of service (8.5.1.2(3))" * (
                unit.resource_id in without_governor
            )
        found.append(row)
    event.responses.all().delete()
    return UnitResponse.objects.bulk_create(found)


def _why_unscored(unit: Registration, measured: Measured) -> str:
    result = measured.result
    if not measured.status or np.isnan(sum(vars(result).values())):
        return "Lacking data"
    if measured.status in EXCUSED:
        return f"{measured.status} (8.5.1.1)"
    if not (result.expected_initial or result.expected_sustained):
        return "Frequency stayed within its dead-band"
    floor = -measured.capacity if unit.kind == Kind.STORAGE else 0
    if (
        result.mw_before >= measured.capacity
        if result.expected_initial > 0
        else result.mw_before <= floor
    ):
        return "It had no capacity available (8.5.1.1)"
    return ""
