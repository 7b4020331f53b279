"""The steps that each side can take on a request to register a Resource."""

from django import forms

from core.steps import Step
from registry.models import Registration
from registry.models import RegistrationStatus as Status
from registry.permissions import COMMENT as MAY_COMMENT
from registry.permissions import REGISTER, REVIEW
from registry.services import registrations

APPROVE = Step(
    "approve",
    "Approve",
    "Puts this version in force from its effective date (16.5(1)).",
    REVIEW,
    registrations.approve,
    lambda registration: registration.status == Status.SUBMITTED,
    tone="primary",
)
SEND_BACK = Step(
    "send-back",
    "Send back",
    "Returns the request with your reason. The Resource Entity can fix it and submit it again.",
    REVIEW,
    registrations.send_back,
    APPROVE.is_open,
    needs_reason=True,
)
REJECT = Step(
    "reject",
    "Reject",
    "Closes the request for good. Whatever is already approved stays in force.",
    REVIEW,
    registrations.reject,
    lambda registration: registration.status in registrations.WITH_ERCOT,
    tone="outline-danger",
    needs_reason=True,
)
COMMENT = Step(
    "comment",
    "Comment",
    "Adds your comment to the history and notifies the other side. The status stays the same.",
    MAY_COMMENT,
    registrations.comment,
    REJECT.is_open,
    is_theirs=Registration.may_comment,
    needs_reason=True,
)
SUBMIT = Step(
    "submit",
    "Submit",
    "Sends the request to a registrar as it stands.",
    REGISTER,
    registrations.submit,
    lambda registration: registration.status == Status.DRAFT,
    tone="primary",
    form=forms.Form,
    is_theirs=Registration.may_edit,
)
CANCEL = Step(
    "cancel",
    "Cancel request",
    "Closes the request. Whatever is already approved stays in force.",
    REGISTER,
    registrations.cancel,
    lambda registration: registration.is_open,
    is_theirs=Registration.may_edit,
)
STEPS = (APPROVE, SEND_BACK, REJECT, SUBMIT, COMMENT, CANCEL)
