"""The forms of settlement."""

from django import forms

from core.rulebook.catalog import RULES
from core.rulebook.services import check_value
from core.web.forms import DayInput, ModelForm, QuantityInput
from settlement.models import Run


class RunForm(ModelForm):
    """The days of a new settlement run."""

    class Meta(ModelForm.Meta):
        model = Run
        fields = ("first_day", "last_day", "allow_gaps")


class WhatIfForm(forms.Form):
    """The days of a what-if, and the one rule that it changes."""

    first_day = DayInput(label="First Operating Day")
    last_day = DayInput(label="Last Operating Day")
    rule = forms.ChoiceField()
    value = QuantityInput(help_text="For a revision, 1 is in force and 0 is not.")

    def clean(self) -> None:
        name = self.cleaned_data.get("rule")
        value = self.cleaned_data.get("value")
        if name and value is not None and (wrong := check_value(RULES[name], value)):
            self.add_error("value", wrong)
