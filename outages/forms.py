from typing import Any

from django import forms

from accounts.models import User
from core.web.forms import ModelForm, Section
from outages.models import DETAILS, NatureOfWork, Outage
from outages.rules.terms import MAINTENANCE, UNFORESEEN, Type
from registry.models import Resource, TransmissionElement

FORESEEN = [each for each in Type if each not in UNFORESEEN]
MOST_OCCURRENCES = 104


class OutageForm(ModelForm):
    sections = (
        Section("The Outage", ["resource", "element", "type", "nature_of_work", "available_mw"]),
        Section(
            "Schedule",
            ["planned_start", "earliest_start"],
            "Central time. Leave the earliest start and latest end empty if it cannot move.",
            when=("type", FORESEEN),
        ),
        Section("Start", ["actual_start"], "Central time.", when=("type", [Type.FORCED])),
        Section("Return to service", ["planned_end", "latest_end"]),
        Section("Cause", ["is_thermal_host"], when=("type", [Type.FORCED, *MAINTENANCE])),
        Section(
            "Single Point of Contact",
            ["primary_phone", "alternate_phone"],
            "Whom a coordinator calls about this Outage (3.1.6.2(1)(a)).",
        ),
        Section("Notes", ["reference", "group", "description"]),
        Section(
            "Repeat",
            ["repeat_every_days", "occurrences"],
            "Each occurrence is decided by itself.",
            when=("type", [Type.PLANNED, *MAINTENANCE]),
        ),
    )
    repeat_every_days = forms.IntegerField(
        label="Every so many days", min_value=1, max_value=366, required=False
    )
    occurrences = forms.IntegerField(min_value=1, max_value=MOST_OCCURRENCES, required=False)

    class Meta(ModelForm.Meta):
        model = Outage
        fields = [name for name in DETAILS if name != "follows"]

    def __init__(self, *, actor: User, **options: Any) -> None:
        super().__init__(**options)
        fields: Any = self.fields
        resources = fields["resource"].queryset = Resource.objects.visible_to(actor)
        elements = fields["element"].queryset = TransmissionElement.objects.visible_to(actor)
        natures = NatureOfWork.objects.none()
        if elements.exists():
            natures |= NatureOfWork.objects.filter(for_elements=True)
        else:
            del fields["element"]
        if resources.exists() or "element" not in fields:
            natures |= NatureOfWork.objects.filter(for_resources=True)
        fields["nature_of_work"].queryset = natures
        if not resources.filter(registrations__is_qualifying_facility=True).exists():
            del fields["is_thermal_host"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("type") in FORESEEN:
            values.pop("actual_start", None)
            for edge, planned in (
                ("earliest_start", "planned_start"),
                ("latest_end", "planned_end"),
            ):
                if edge in values and not values[edge]:
                    del values[edge]
                    if values.get(planned):
                        values[edge] = values[planned]
        return values
