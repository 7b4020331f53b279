"""The hidden field that tells one drawing of a form from another, and says whose it is."""

import secrets
from dataclasses import asdict, dataclass

from django import forms
from django.core import signing
from django.http import HttpRequest

FIELD = "form_token"
SALT = "tieline.form"


@dataclass(frozen=True)
class FormToken:
    """Which drawing of a form this is, for whom, and which fields must never be kept."""

    nonce: str
    user_id: int | None
    password_fields: list[str]


def issue(request: HttpRequest, form: forms.BaseForm | None = None) -> str:
    fields = form.fields if form else {}
    token = FormToken(
        nonce=secrets.token_urlsafe(16),
        user_id=request.user.pk,
        password_fields=[
            name for name, field in fields.items() if isinstance(field.widget, forms.PasswordInput)
        ],
    )
    return signing.dumps(asdict(token), salt=SALT)


def posted(request: HttpRequest) -> FormToken | None:
    """The token of the form that was posted, if it has one that we issued."""
    try:
        return FormToken(**signing.loads(request.POST.get(FIELD, ""), salt=SALT))
    except signing.BadSignature:
        return None
