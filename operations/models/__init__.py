"""The models of operations."""

from operations.models.events import GridEvent
from operations.models.frequency import FrequencyEvent, UnitResponse, WindExemption
from operations.models.instructions import Instruction
from operations.models.telemetry import ScoredDay, SubjectDay, TelemetryDay, TelemetryRevision

__all__ = [
    "FrequencyEvent",
    "GridEvent",
    "Instruction",
    "ScoredDay",
    "SubjectDay",
    "TelemetryDay",
    "TelemetryRevision",
    "UnitResponse",
    "WindExemption",
]
