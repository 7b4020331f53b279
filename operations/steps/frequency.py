"""The steps that confirm or dismiss a Frequency Measurable Event."""

from core.steps import Step
from operations.models.frequency import FrequencyEventStatus
from operations.permissions import OPERATE
from operations.services import frequency

CONFIRM = Step(
    "confirm",
    "Confirm and score",
    "Posts the event, and scores each unit from the telemetry stored now (8.5.2). If frequency "
    "moved by over 0.05 Hz, the next 20 minutes are left out of GREDP (8.1.1.4.1(6)(a)).",
    OPERATE,
    frequency.confirm,
    lambda event: True,
    tone="primary",
)
DISMISS = Step(
    "dismiss",
    "Dismiss",
    "The event is then left out of every average, and excuses no GREDP interval.",
    OPERATE,
    frequency.dismiss,
    lambda event: event.status != FrequencyEventStatus.DISMISSED,
    tone="outline-danger",
    needs_reason=True,
)
