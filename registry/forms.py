from django import forms

from core.web.forms import Condition, DayInput, Section, form_for
from registry.models import Registration
from registry.rules.checks import OPT_OUT_DATES, REQUIRED
from registry.rules.scope import PARTS
from registry.rules.terms import Kind, Pricing

SECTIONS = [Section(part.title, part.fields, part.help, part.when) for part in PARTS]
NEEDED: dict[str, Condition | None] = {
    "load_zone": None,
    "qse": ("kind", ["", *(kind for kind in Kind if kind != Kind.ISOLATED)]),
    **{
        field: (condition, [str(value).lower() for value in values])
        for condition, values, field, _ in REQUIRED
    },
    **{field: ("pricing", [Pricing.LOAD_ZONE]) for field, _, _ in OPT_OUT_DATES},
}
RegistrationForm = form_for(
    Registration, [*SECTIONS, Section("Effective date", ["effective_from"])], NEEDED
)


class RetireForm(forms.Form):
    effective_from = DayInput(label="Retired from", help_text="Its first day out of service.")
    reason = forms.CharField(
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="The registrar sees this, and it stays in the history.",
    )
