"""The steps that can be taken on a Model Load."""

from core.steps import Step
from network.permissions import REVIEW_MODEL_LOADS, SUBMIT_MODEL_LOADS
from network.services import model_loads

APPROVE = Step(
    "approve",
    "Approve",
    "Defines the Model Load (3.10.7.2(6)). The screen then follows its rollover plans.",
    REVIEW_MODEL_LOADS,
    model_loads.approve,
    model_loads.is_waiting,
    tone="primary",
)
SEND_BACK = Step(
    "send-back",
    "Send back",
    "Returns it to its TSP. The screen does not follow its rollover plans until it is approved.",
    REVIEW_MODEL_LOADS,
    model_loads.send_back,
    model_loads.is_waiting_or_approved,
    needs_reason=True,
)
RETIRE = Step(
    "retire",
    "Retire",
    "Ends the Model Load and its rollover plans. Editing it later submits it again.",
    SUBMIT_MODEL_LOADS,
    model_loads.retire,
    model_loads.is_not_retired,
    tone="outline-danger",
)
MODEL_LOAD_STEPS = (APPROVE, SEND_BACK, RETIRE)
