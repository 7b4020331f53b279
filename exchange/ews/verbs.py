"""Create, change and cancel, through the serializers and services that REST uses."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element

from accounts.models import User
from core import market_time
from core.api.errors import as_problems
from core.errors import InvalidInput
from exchange.ews import terms
from exchange.ews.reading import Message, refusal, text_of
from exchange.models import OutageMessage
from outages import requests, services
from outages.models import Outage
from outages.permissions import REQUEST
from outages.plans import MOST_ENTRIES
from outages.serializers import ChangeSerializer, OutageEntrySerializer

EQUIPMENT = ("ResourceOutage", "TransmissionOutage", "GroupTransmissionOutage")
KEPT = (
    "equipmentIdentifier",
    "LSL",
    "resourceType",
    "transmissionType",
    "projectName",
    "emergencyRestorationTime",
)
XML_NAMES = {field: tag for tag, field in terms.TIMES.items()} | {
    "resource": "equipmentName",
    "element": "equipmentName",
    "available_mw": "HSL",
    "nature_of_work": "natureOfWork",
    "primary_phone": "primaryContact",
    "alternate_phone": "secondaryContact",
    "type": "outageType",
}


class Verbs:
    def __init__(
        self, message: Message, context: dict[str, Any], *, actor: User, now: datetime
    ) -> None:
        self.message, self.context, self.actor = message, context, actor
        self.who: dict[str, Any] = {"actor": actor, "now": now}
        REQUEST.require(actor)

    def create(self) -> list[Outage]:
        entries = [
            entry
            for document in self.message.payload("OutageSet")
            for outage in document.findall("Outage")
            for entry in _entries(outage)
        ]
        if not 1 <= len(entries) <= MOST_ENTRIES:
            raise refusal(
                f"Send from 1 to {MOST_ENTRIES:,} Outages, each with its equipment.", "OutageSet"
            )
        made = []
        for number, (values, extras) in enumerate(entries, 1):
            try:
                made.append(
                    requests.submit(self._parsed(OutageEntrySerializer, values), **self.who)
                )
            except InvalidInput as invalid:
                raise InvalidInput(
                    {
                        f"Outage {number}, {XML_NAMES.get(name, name)}": said
                        for name, said in invalid.problems.items()
                    }
                ) from None
            OutageMessage.objects.create(outage=made[-1], extras=extras)
        return made

    def change(self) -> list[Outage]:
        if not (updates := self.message.payload("OutageUpdate")):
            raise refusal("Send an OutageUpdate.", "Payload")
        return [self._change(update) for update in updates]

    def _change(self, update: Element) -> Outage:
        outage = self._find(text_of(update, "mRID"))
        if update.find("addToGroup") is not None or text_of(update, "takeOpportunity") in (
            "true",
            "1",
        ):
            raise refusal(
                "addToGroup and takeOpportunity are not served. Create the Outage instead.",
                "OutageUpdate",
            )
        times = _times(update.find("Schedule"))
        steps = [
            (step, times.pop(name, None), getattr(outage, name))
            for name, step in (("actual_start", requests.start), ("actual_end", requests.complete))
        ]
        given = {
            "available_mw": text_of(update, "resourceData/highSustainableLimit"),
            "nature_of_work": text_of(update, "*/resNatureOfWork")
            or text_of(update, "*/transNatureOfWork"),
        }
        values = (
            times
            | {name: value for name, value in given.items() if value}
            | ({"group": ""} if text_of(update, "Command") == "UNGROUP" else {})
        )
        if values:
            requests.change(outage, self._parsed(ChangeSerializer, values), **self.who)
        for step, said, known in steps:
            if said and (at := _instant(said)) != known:
                step(outage, at=at, **self.who)
        extras = _extras(
            {
                "emergencyRestorationTime": text_of(update, "*/emergencyRestorationTime"),
                "LSL": text_of(update, "*/lowSustainableLimit"),
            }
        )
        OutageMessage.objects.update_or_create(
            outage=outage, defaults={"extras": terms.extras_of(outage) | extras}
        )
        if note := _notes(update):
            services.add_note(outage, reason=note[:2000], **self.who)
        return outage

    def cancel(self) -> list[Outage]:
        if not self.message.ids:
            raise refusal("Give each Outage's mRID, with a reason appended.", "Request/ID")
        note, cancelled = " ".join(map(_notes, self.message.payload("OutageCancel"))), []
        for name in self.message.ids:
            if (reason := terms.parse_mrid(name)[1]) not in terms.CANCEL_REASONS:
                raise refusal(
                    f"Append one of {', '.join(terms.CANCEL_REASONS)} to the mRID.", "Request/ID"
                )
            cancelled.append(self._find(name))
            requests.cancel(cancelled[-1], reason=f"{reason}. {note}".strip()[:2000], **self.who)
        return cancelled

    def _find(self, name: str) -> Outage:
        if (
            found := Outage.objects.visible_to(self.actor)
            .filter(pk=terms.parse_mrid(name)[0])
            .first()
        ):
            return found
        raise refusal(f"You have no Outage {name}.", "mRID")

    def _parsed(self, shape: type[OutageEntrySerializer], values: dict[str, Any]) -> dict[str, Any]:
        serializer = shape(data=values, context=self.context, partial=shape is ChangeSerializer)
        if not serializer.is_valid():
            raise InvalidInput(as_problems(serializer.errors))
        return dict(serializer.validated_data)


def _instant(text: str) -> datetime:
    try:
        return market_time.parse_instant(text)
    except ValueError as error:
        raise refusal(str(error), "Schedule") from None


def _times(schedule: Element | None) -> dict[str, Any]:
    found = {
        field: text_of(schedule, f"new_{tag}") or text_of(schedule, tag)
        for tag, field in terms.TIMES.items()
    }
    return {field: value for field, value in found.items() if value}


def _notes(element: Element) -> str:
    return "\n".join(
        filter(None, (text_of(note, "comment") for note in element.findall("OSNotes/*/Note")))
    )


def _extras(given: dict[str, str]) -> dict[str, str]:
    """Replies repeat these, so each must be what ERCOT's schema allows."""
    for name, value in given.items():
        if value and (pattern := terms.PATTERNS.get(name)) and not pattern.fullmatch(value):
            raise refusal(f"{value[:50]!r} is not a valid {name}.", name)
    return {name: value[:200] for name, value in given.items() if value}


def _entries(outage: Element) -> Iterator[tuple[dict[str, Any], dict[str, str]]]:
    """One for each piece of equipment and each of its dates."""
    if (code := text_of(outage, "OutageInfo/outageType")) not in terms.TYPES:
        raise refusal(f"Give one of {', '.join(terms.TYPES)}.", "outageType")
    contact = outage.find("OutageInfo/Requestor")
    phones = list(
        filter(
            None,
            (text_of(contact, f"{rank}Contact") for rank in ("primary", "secondary", "tertiary")),
        )
    )
    schedules = outage.findall("Recurrence/datesList/dates") or [outage.find("Schedule")]  # type: ignore[list-item]
    pieces = [each for each in (*outage, *outage.findall("Group/*")) if each.tag in EQUIPMENT]
    if len(pieces) * len(schedules) > MOST_ENTRIES:
        raise refusal(f"Send at most {MOST_ENTRIES:,} Outages.", "Outage")
    for piece in pieces:
        name, is_resource = (
            text_of(piece, "equipmentName") or text_of(piece, "equipmentIdentifier"),
            piece.tag == "ResourceOutage",
        )
        values = {
            "resource" if is_resource else "element": name,
            "type": terms.TYPES[code],
            "available_mw": text_of(piece, "HSL") if is_resource else "0",
            "nature_of_work": text_of(piece, "natureOfWork"),
            "description": _notes(outage),
            "group": text_of(outage, "Group/name")
            or f"{name} from {text_of(schedules[0], 'plannedStart')[:10]}" * (len(schedules) > 1),
            **dict(zip(("primary_phone", "alternate_phone"), phones, strict=False)),
        }
        extras = _extras(
            {tag: text_of(piece, tag) for tag in KEPT}
            | {"outageType": code, "station": text_of(piece, "station")}
        )
        for schedule in schedules:
            times = _times(schedule)
            if times.pop("actual_end", None):
                raise refusal(
                    "Create the Outage first, and then give its end in a change.", "actualEnd"
                )
            yield values | times, extras
