"""The models of operations."""

from operations.models.events import GridEvent
from operations.models.frequency import FrequencyEvent, UnitResponse, WindExemption
from operations.models.instructions import Instruction
from operations.models.peaks import TspPeak
from operations.models.tags import Cut, Tag
from operations.models.telemetry import ScoredDay, SubjectDay, TelemetryDay, TelemetryRevision
from operations.models.ties import Curtailment, Tie, TieLimit
from operations.models.transfers import BltPoint, Transfer

__all__ = [
    "BltPoint",
    "Curtailment",
    "Cut",
    "FrequencyEvent",
    "GridEvent",
    "Instruction",
    "ScoredDay",
    "SubjectDay",
    "Tag",
    "TelemetryDay",
    "TelemetryRevision",
    "Tie",
    "TieLimit",
    "Transfer",
    "TspPeak",
    "UnitResponse",
    "WindExemption",
]
