"""Short ways to write ERCOT's files, and to read back what they stored."""

import io
import zipfile

from metering.models import SeriesDay

COP = "Delivery Date,Resource Name,Hour Ending,Status,High Sustained Limit,Low Sustained Limit"
SCED = (
    "SCED Time Stamp,Repeated Hour Flag,Resource Name,HSL,Telemetered Resource Status,"
    "Base Point,Telemetered Net Output"
)
LMP = "SCEDTimestamp,RepeatedHourFlag,ElectricalBus,LMP"
SMNE = "Interval Time,Resource Code,Interval Value"
DAM = "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag"
RETAIL = "ESIID,USAGE_DATE,USAGE_START_TIME,USAGE_KWH,CONSUMPTION_SURPLUSGENERATION"
TELEMETRY = "timestamp,resource,net_mw,status,hsl,lsl"


def csv(*lines):
    return "\n".join(lines) + "\n"


def archive(*members):
    """The members have no time in their names, so they are applied in this order."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        for number, member in enumerate(members):
            zipped.writestr(f"part{number}.csv", member)
    return file.getvalue()


def day_of(determinant, subject=None):
    days = SeriesDay.objects.newest().filter(series__determinant=determinant)
    return days.get(series__subject=subject) if subject else days.get()


def stored(determinant, subject=None, field="value"):
    """The values that are not gaps, by their place in the day."""
    values = day_of(determinant, subject).columns[field]
    return {place: value for place, value in enumerate(values) if value is not None}


def everything():
    days = SeriesDay.objects.newest().select_related("series")
    return {str(day): (day.starts, day.columns) for day in days}
