from core.web.forms import ModelForm, Section
from registry.models import Registration
from registry.rules.checks import SEASONAL_RATINGS
from registry.rules.terms import ELECT_PRICING, SELF_GENERATORS, Fuel, Kind

SECTIONS = (
    Section("The Resource", ["code", "name", "kind", "fuel", "capacity_mw", "effective_from"]),
    Section("Hydro", ["run_of_river"], when=("fuel", [Fuel.HYDRO])),
    Section(
        "Representation",
        ["qse", "tsp"],
        "A QSE represents the Resource to ERCOT. An IGR may name only its TSP (16.5.1.1).",
    ),
    Section(
        "Self-generation",
        ["private_use_network", "puct_registration"],
        "A self-generator stands in a Private Use Network and is registered with the PUCT (2.1).",
        when=("kind", SELF_GENERATORS),
    ),
    Section(
        "Isolation",
        ["isolation_procedure"],
        "An IGR puts no power onto the ERCOT System, and is never paid for any.",
        when=("kind", [Kind.ISOLATED]),
    ),
    Section("Settlement", ["pricing"], when=("kind", ELECT_PRICING)),
    Section("Location", ["load_zone", "forecast_zone", "settlement_point", "station", "county"]),
    Section(
        "Seasonal ratings",
        SEASONAL_RATINGS,
        "Outages are measured against the Seasonal HSL. An empty one equals the capacity.",
    ),
    Section("Operation", ["service", "reliability", "droop", "dead_band_hz"]),
)


class RegistrationForm(ModelForm):
    sections = SECTIONS

    class Meta(ModelForm.Meta):
        model = Registration
        fields = [name for section in SECTIONS for name in section.fields]
