"""Forms for passwords and organizations. A new password is typed once, and can be shown."""

from typing import Any

from allauth.account.forms import ChangePasswordForm
from django import forms
from django.contrib.auth.password_validation import validate_password

from accounts.organisations import KIND_CHOICES


def new_password_field(label: str = "Password") -> forms.CharField:
    return forms.CharField(
        label=label,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="Use at least 12 characters, and avoid common passwords.",
    )


class NewPasswordForm(forms.Form):
    new_password1 = new_password_field()

    def __init__(self, *args: Any, user: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)  # Django's view passes the user, which is not needed.


class PasswordChangeForm(ChangePasswordForm):
    password1 = new_password_field("New password")
    password2 = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["oldpassword"].label = "Current password"
        del self.fields["oldpassword"].widget.attrs["placeholder"]


class PersonForm(forms.Form):
    name = forms.CharField(max_length=150)
    email = forms.EmailField(max_length=254)


class FirstAdministratorForm(PersonForm):
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "username"}))
    new_password1 = new_password_field()


class OrganisationForm(forms.Form):
    name = forms.CharField(max_length=255)
    code = forms.CharField(
        max_length=64,
        required=False,
        help_text="Files and programs use the code, so it cannot change later. "
        "Leave it blank to make one from the name.",
    )
    kinds = forms.MultipleChoiceField(
        choices=KIND_CHOICES,
        widget=forms.CheckboxSelectMultiple,
        help_text="One company can be several kinds. A Resource Entity that you add here "
        "is approved without an application.",
    )
