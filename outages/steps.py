from django import forms

from core.api.fields import InstantField, Serializer
from core.steps import Step
from core.web.forms import InstantInput
from outages import intake, services
from outages.permissions import COORDINATE, REQUEST
from outages.rules.terms import SCHEDULED, Status


class MomentForm(forms.Form):
    at = InstantInput(label="When", required=False, help_text="Central time. Empty means now.")


class MomentSerializer(Serializer):
    at = InstantField(required=False, help_text="When it happened. Now by default.")


APPROVE = Step(
    "approve",
    "Approve",
    "Approves the request, or the change, that waits for an answer.",
    COORDINATE,
    services.approve,
    lambda outage: outage.answer_due_at is not None,
    tone="primary",
)
REJECT = Step(
    "reject",
    "Reject",
    "ERCOT may reject a request only if it would impair reliability and other solutions cannot "
    "be exercised (3.1.6(2)(b)). Give that reason.",
    COORDINATE,
    services.reject,
    APPROVE.is_open,
    tone="outline-danger",
)
WITHDRAW = Step(
    "withdraw",
    "Withdraw",
    "Takes back ERCOT's acceptance or approval, to ensure reliability (3.1.4.5(2)).",
    COORDINATE,
    services.withdraw,
    lambda outage: outage.status in SCHEDULED,
    tone="outline-danger",
)
SUBMIT = Step(
    "submit",
    "Submit",
    "Sends the draft to ERCOT. Its notice is counted from now.",
    REQUEST,
    intake.submit_draft,
    lambda outage: outage.status == Status.DRAFT,
    tone="primary",
    form=forms.Form,
)
START = Step(
    "start",
    "Record start",
    "Records that the equipment has left service.",
    REQUEST,
    services.start,
    lambda outage: outage.status in SCHEDULED and not outage.requested_change,
    form=MomentForm,
    serializer=MomentSerializer,
)
COMPLETE = Step(
    "complete",
    "Record return",
    "Records that the equipment is back in service.",
    REQUEST,
    services.complete,
    lambda outage: outage.status == Status.ACTIVE,
    tone="primary",
    form=MomentForm,
    serializer=MomentSerializer,
)
CANCEL = Step(
    "cancel",
    "Cancel Outage",
    "Takes the Outage off the schedule. This cannot be undone.",
    REQUEST,
    services.cancel,
    lambda outage: outage.status in services.CANCELLABLE,
    tone="outline-danger",
)
STEPS = (APPROVE, REJECT, WITHDRAW, SUBMIT, START, COMPLETE, CANCEL)
