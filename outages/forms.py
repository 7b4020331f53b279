from typing import Any

from accounts.models import User
from core.web.forms import ModelForm, Section
from outages.models import DETAILS, Outage
from outages.rules.terms import UNFORESEEN, Type
from registry.models import Resource

FORESEEN = [each for each in Type if each not in UNFORESEEN]


class OutageForm(ModelForm):
    sections = (
        Section("The Outage", ["resource", "type", "nature_of_work", "available_mw"]),
        Section(
            "Start",
            ["planned_start", "earliest_start"],
            "Central time. More than eight days out, ERCOT accepts it by rule (3.1.6(1)).",
            when=("type", FORESEEN),
        ),
        Section("Start", ["actual_start"], "Central time.", when=("type", UNFORESEEN)),
        Section(
            "End",
            ["planned_end", "latest_end"],
            "Leave the earliest start and latest end empty if the schedule cannot move.",
        ),
        Section(
            "Single Point of Contact",
            ["primary_phone", "alternate_phone"],
            "Whom a coordinator calls about this Outage (3.1.6.2(1)(a)).",
        ),
        Section("Notes", ["reference", "description"]),
    )

    class Meta(ModelForm.Meta):
        model = Outage
        fields = DETAILS

    def __init__(self, *, actor: User, **options: Any) -> None:
        super().__init__(**options)
        self.fields["resource"].queryset = Resource.objects.visible_to(actor)  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("type") in FORESEEN:
            for edge, planned in (
                ("earliest_start", "planned_start"),
                ("latest_end", "planned_end"),
            ):
                if edge in values and not values[edge]:
                    del values[edge]
                    if values.get(planned):
                        values[edge] = values[planned]
        return values
