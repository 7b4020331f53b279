"""The forms of reports."""

from django import forms

from core.market_time import Quarter
from core.web.forms import InstantInput
from outages.selectors.fleet import UNASSIGNED
from registry.rules.terms import ForecastZone


class QuarterForm(forms.Form):
    quarter = forms.CharField(help_text="Such as 2026Q3.")

    def clean_quarter(self) -> Quarter:
        try:
            return Quarter.parse(self.cleaned_data["quarter"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class CapacityForm(forms.Form):
    start = InstantInput(required=False)
    hours = forms.IntegerField(required=False)
    zone = forms.ChoiceField(
        label="Forecast Zone",
        required=False,
        choices=[("", "All"), *ForecastZone.choices(), (UNASSIGNED, UNASSIGNED)],
    )
