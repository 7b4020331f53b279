"""The files of the network model: a PSS/E RAW case, bus coordinates and mappings."""

from decimal import Decimal
from typing import Any

from core import market_time, text
from core.errors import InvalidInput
from core.tables import cells, data
from core.tables.layout import Column, Document, FileContext, Layout, Outcome
from core.tables.numbers import Number
from core.tables.problems import FileProblem, FileRefused, refuse
from core.tables.reader import FileTable
from network.engine import raw_text
from network.engine.raw_checks import MAX_BUS_NUMBER
from network.models import BusLocation, Mapping, NetworkModel
from network.permissions import KEEP_MAPPINGS, KEEP_MODELS
from network.selectors import case_of, latest_model, model_in_force
from network.selectors.placements import NOT_IN_MODEL, placement_in
from network.services import mappings, versions
from registry.models import Resource, TransmissionElement


def load_case(table: FileTable, load: FileContext) -> Outcome:
    from network.engine import raw  # Imports powerio, which would slow every start.

    part = table.part()
    # A model is in force from the date in its file's name, or else from today.
    day = market_time.operating_day(part.published_at or load.now)
    try:
        reading = raw.read(table.text())
        model, is_new = versions.add_model(
            reading, name=part.name, effective_from=day, actor=load.actor, now=load.now
        )
    except raw_text.BadCase as bad:
        problems = [FileProblem(part.name, each.message, row=each.line) for each in bad.problems]
        raise FileRefused(problems) from None
    except InvalidInput as invalid:
        refuse(part.name, invalid.plainly)
    outcome = Outcome("network model")
    outcome.counts["new" if is_new else "unchanged"] += 1
    outcome.notes += [
        f"It has {text.count(model.bus_count, 'bus', 'buses')}, "
        f"{text.count(model.element_count, 'branch', 'branches')}, "
        f"{text.count(model.unit_count, 'unit')} and {text.number(model.load_mw)} MW of Load, "
        f"and is in force from {model.effective_from}.",
        *model.cautions,
    ]
    today = market_time.operating_day(load.now)
    if day <= today and (current := model_in_force(today)) != model:
        outcome.notes.append(f"{current} has a later date, and stays in force today.")
    link = data.Link(model.name, model.get_absolute_url())
    rows = [[link, model.effective_from]]
    outcome.tables.append(data.DataTable("Network model", ["Model", "In force from"], rows))
    _note_broken_mappings(model, outcome)
    return outcome


def _note_broken_mappings(model: NetworkModel, outcome: Outcome) -> None:
    case = case_of(model)
    stored = Mapping.objects.select_related("resource", "element")
    if broken := [each for each in stored if placement_in(case, each) is NOT_IN_MODEL]:
        outcome.notes.append(
            f"It lacks the equipment of {text.count(len(broken), 'mapping')}, "
            "whose Outages will not be studied."
        )
        rows = [[data.Link(m.code, m.get_absolute_url()), m.model_equipment] for m in broken]
        outcome.tables.append(data.DataTable("Mappings to fix", ["Code", "Model equipment"], rows))


NETWORK_MODEL = Layout(
    "Network model",
    "A PSS/E RAW case of version 33, 34 or 35. It is in force from the date in its file's name, "
    "or else from today.",
    (),
    KEEP_MODELS,
    load_case,
    document=Document(".raw", raw_text.looks_like_raw),
)


def load_coordinates(table: FileTable, load: FileContext) -> Outcome:
    outcome = Outcome("bus location")
    records = table.distinct(table.records(), "bus", lambda values: values["bus"])
    table.refuse_if_problems()
    stored = {each.bus: (each.latitude, each.longitude) for each in BusLocation.objects.all()}
    locations = [BusLocation(**record.values) for record in records]
    for each in locations:
        outcome.tally(stored.get(each.bus), (each.latitude, each.longitude))
    versions.locate_buses(locations, actor=load.actor)
    if model := latest_model():
        buses = case_of(model).bus
        unknown = [str(each.bus) for each in locations if each.bus not in buses]
        table.note("Kept, but not in the latest network model", names=unknown)
    return outcome


BUS_COORDINATES = Layout(
    "Bus coordinates",
    "Where the network model's buses are, in decimal degrees, with west longitudes negative.",
    [
        Column("bus", cells.whole(1, MAX_BUS_NUMBER), ["bus", "bus number", "bus id", "busnum"]),
        Column("latitude", Number(6, -90, 90), ["latitude", "lat"]),
        Column("longitude", Number(6, -180, 180), ["longitude", "lon", "long", "lng"]),
    ],
    KEEP_MODELS,
    load_coordinates,
)


def load_mappings(table: FileTable, load: FileContext) -> Outcome:
    outcome = Outcome("mapping")
    records = table.distinct(
        table.records(),
        "model_equipment",
        lambda values: (values.get("resource"), values.get("element")),
    )
    stored = []
    for record in records:
        with table.reporting(record.place):
            subject = _subject(record.values)
            mapping = Mapping.objects.filter(**subject).first()
            values = {"model_equipment": record.values["model_equipment"] or ""}
            if "share_percent" in record.values:
                values["share_percent"] = _share(record.values["share_percent"])
            if mapping is None and not values["model_equipment"]:
                table.note("Left unmapped, with no equipment named", rows=1)
                continue
            before = mapping and mapping.version
            saved = mappings.save_mapping(
                mapping, subject | values, actor=load.actor, now=load.now, checks_shares=False
            )
            outcome.tally(before, saved.version)
            stored.append((record.place, saved))
    # Only now, so that one file can move shares between Resources.
    for place, saved in stored:
        with table.reporting(place):
            mappings.check_shares(saved)
    return outcome


def _subject(values: dict[str, Any]) -> dict[str, Any]:
    resource_code = values.get("resource")
    element_code = values.get("element")
    if bool(resource_code) == bool(element_code):
        raise InvalidInput({"resource": ["Name either a Resource or a Transmission Element."]})
    if resource_code:
        if resource := Resource.objects.filter(code=resource_code).first():
            return {"resource": resource}
        raise InvalidInput({"resource": [f"{resource_code} is not a registered Resource."]})
    if element := TransmissionElement.objects.filter(code=element_code).first():
        return {"element": element}
    raise InvalidInput({"element": [f"{element_code} is not a registered Transmission Element."]})


def _share(percent: Decimal | None) -> Decimal:
    if percent == 0:
        raise InvalidInput({"share_percent": ["Give a share above zero, or leave it empty."]})
    return percent or Decimal(100)


NETWORK_MAPPINGS = Layout(
    "Network mappings",
    "Tieline's own layout. A row names a Resource or an element, and its equipment in the model.",
    [
        Column("resource", cells.unit_code, optional=True),
        Column("element", cells.code, optional=True),
        Column("model_equipment", cells.text(1000), blank=True),
        Column("share_percent", Number(4, 0, 100), optional=True),
    ],
    KEEP_MAPPINGS,
    load_mappings,
)
