"""ERCOT's nature of work codes, which staff can add to."""

from outages.models import NatureOfWork

RESOURCE_NATURES = {
    "BS": "Black Start test",
    "BO": "Boroscope",
    "CI": "Combustion inspection",
    "CW": "Cooling water",
    "EX": "Exhaust",
    "FW": "Feedwater",
    "FL": "Fuel limitation",
    "FP": "Fuel problems",
    "GW": "Gas pipeline",
    "IP": "Inlet air",
    "LS": "Lack of steam load",
    "MO": "Mothballed",
    "NE": "New Equipment Energization",
    "OT": "Other",
    "OV": "Overhaul",
    "OE": "Retirement",
    "SE": "Seasonal",
    "TW": "Steam turbine limited",
    "TL": "Tube leak",
    "VR": "Vibration",
    "UN": "Unknown",
}


def seed() -> None:
    natures = [NatureOfWork(code=code, name=name) for code, name in RESOURCE_NATURES.items()]
    NatureOfWork.objects.bulk_create(natures, ignore_conflicts=True)
