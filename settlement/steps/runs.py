"""The steps that cancel or repeat a settlement run."""

from django import forms

from core.steps import Step
from settlement.permissions import SETTLE
from settlement.services import runs

CANCEL = Step(
    "cancel",
    "Cancel",
    "Days that are still waiting are not settled. Those already published stay.",
    SETTLE,
    runs.cancel,
    lambda run: run.percent < 100,
    tone="outline-danger",
    form=forms.Form,
)
REPEAT = Step(
    "repeat",
    "Repeat",
    "Computes these statements again from the same inputs and rules, "
    "and compares every cent. Nothing is published.",
    SETTLE,
    runs.repeat,
    lambda run: run.percent == 100 and any(day.version for day in run.days.all()),
    form=forms.Form,
)
