from django import forms

from accounts.models import User
from core import market_time
from core.access import Permission, Role
from core.api.fields import InstantField, Serializer
from core.steps import Step
from core.web.forms import InstantInput
from outages import requests, services
from outages.intake import may_act_on
from outages.models import Outage
from outages.permissions import COORDINATE, REQUEST
from outages.rules.terms import SCHEDULED, Status

WRITE_NOTES = Permission("write notes on Outages", [Role.COORDINATOR], REQUEST.participants)


class MomentForm(forms.Form):
    at = InstantInput(label="When", required=False, help_text="Central time. Empty means now.")


class MomentSerializer(Serializer):
    at = InstantField(required=False, help_text="When it happened. Now by default.")


def _runs_it(outage: Outage, user: User) -> bool:
    return may_act_on(outage, user, market_time.now())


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
    needs_reason=True,
)
ASK = Step(
    "request-information",
    "Ask",
    "Asks the requester for more information (3.1.6.1). Any deadline stays as it is.",
    COORDINATE,
    services.request_information,
    lambda outage: outage.is_open,
    needs_reason=True,
)
LET_STAND = Step(
    "let-stand",
    "Let it stand",
    "Records that the Outage stays, after a second look (3.1.4.5(2)).",
    COORDINATE,
    services.let_stand,
    lambda outage: (
        Outage.objects.needing_a_second_look(market_time.now()).filter(pk=outage.pk).exists()
    ),
    tone="primary",
)
WITHDRAW = Step(
    "withdraw",
    "Withdraw",
    "Takes back ERCOT's acceptance or approval, to ensure reliability (3.1.4.5(2)).",
    COORDINATE,
    services.withdraw,
    lambda outage: outage.status in SCHEDULED,
    tone="outline-danger",
    needs_reason=True,
)
NOTE = Step(
    "note",
    "Add a note",
    "Both sides see it. The requester's note also answers ERCOT's open question.",
    WRITE_NOTES,
    services.add_note,
    lambda outage: True,
    is_theirs=lambda outage, user: user.is_ercot or _runs_it(outage, user),
    needs_reason=True,
)
SUBMIT = Step(
    "submit",
    "Submit",
    "Sends the draft to ERCOT. Its notice is counted from now.",
    REQUEST,
    requests.submit_draft,
    lambda outage: outage.status == Status.DRAFT,
    tone="primary",
    form=forms.Form,
    is_theirs=_runs_it,
)
START = Step(
    "start",
    "Record start",
    "Records that the equipment has left service.",
    REQUEST,
    requests.start,
    lambda outage: outage.status in SCHEDULED and not outage.requested_change,
    form=MomentForm,
    serializer=MomentSerializer,
    is_theirs=_runs_it,
)
COMPLETE = Step(
    "complete",
    "Record return",
    "Records that the equipment is back in service, early or not.",
    REQUEST,
    requests.complete,
    lambda outage: outage.status == Status.ACTIVE,
    tone="primary",
    form=MomentForm,
    serializer=MomentSerializer,
    is_theirs=_runs_it,
)
CANCEL = Step(
    "cancel",
    "Cancel Outage",
    "Takes the Outage off the schedule. This cannot be undone.",
    REQUEST,
    requests.cancel,
    lambda outage: outage.may_become(Status.CANCELLED),
    tone="outline-danger",
    is_theirs=_runs_it,
)
CANCEL_GROUP = Step(
    "cancel-group",
    "Cancel its group",
    "Cancels this Outage, and the others of its group that have not begun.",
    REQUEST,
    requests.cancel_group,
    lambda outage: outage.group and CANCEL.is_open(outage),
    tone="outline-danger",
    is_theirs=_runs_it,
)
STEPS = (
    APPROVE,
    LET_STAND,
    SUBMIT,
    COMPLETE,
    START,
    ASK,
    NOTE,
    REJECT,
    WITHDRAW,
    CANCEL,
    CANCEL_GROUP,
)
