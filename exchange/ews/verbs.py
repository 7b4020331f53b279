"""Create, change and cancel, through the serializers and services that REST uses."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

from accounts.models import User
from core import market_time
from core.api.errors import as_problems
from core.errors import InvalidInput
from exchange.ews import queries, terms
from exchange.ews.entries import Entries, Entry, Values, notes_in, times_in
from exchange.ews.reading import Message, checked, instant, is_true, refusal, text_of
from exchange.models import OutageMessage
from outages import corrections, requests, services
from outages.models import Outage
from outages.permissions import REQUEST
from outages.plans import MOST_ENTRIES
from outages.rules.terms import BEGUN, UNFORESEEN, Status, Type
from outages.serializers import ChangeSerializer, OutageEntrySerializer

XML_NAMES = {field: tag for tag, field in terms.TIMES.items()} | {
    "resource": "equipmentName",
    "element": "equipmentName",
    "available_mw": "HSL",
    "nature_of_work": "natureOfWork",
    "primary_phone": "primaryContact",
    "alternate_phone": "secondaryContact",
    "type": "outageType",
    "follows": "mRID",
    "at": "Schedule",
    "description": "OSNotes",
    "reason": "OSNotes",
}


class Verbs:
    def __init__(
        self, message: Message, context: dict[str, Any], *, actor: User, now: datetime
    ) -> None:
        self.message, self.context, self.actor = message, context, actor
        self.now, self.entries = now, Entries(actor=actor, now=now)
        self.who: dict[str, Any] = {"actor": actor, "now": now}
        REQUEST.require(actor)

    def create(self) -> list[Outage]:
        entries = (
            entry
            for document in self.message.payload("OutageSet")
            for outage in document.findall("Outage")
            for entry in self.entries.of_outage(outage)
        )
        return self._submit(entries, "OutageSet")

    def _submit(self, entries: Iterable[Entry], where: str) -> list[Outage]:
        listed, made = list(islice(entries, MOST_ENTRIES + 1)), []
        if not 1 <= len(listed) <= MOST_ENTRIES:
            raise refusal(
                f"Send from 1 to {MOST_ENTRIES:,} Outages, each with its equipment.", where
            )
        for number, (values, extras) in enumerate(listed, 1):
            is_draft, ended = values.pop("draft", False), values.pop("actual_end", None)
            with _in_xml_names(f"Outage {number}"):
                parsed = self._parsed(OutageEntrySerializer, values)
                if extras["outageType"] == "FE" and (outage := _extended_by(parsed)):
                    later = {"planned_end": parsed["planned_end"]}
                    requests.change(outage, later, **self.who)
                else:
                    outage = requests.submit(parsed, draft=is_draft, **self.who)
                    OutageMessage.objects.create(outage=outage, extras=extras)
                if ended:
                    requests.complete(outage, at=instant(ended, "actualEnd"), **self.who)
            made.append(outage)
        return made

    def change(self) -> list[Outage]:
        if not (updates := self.message.payload("OutageUpdate")):
            raise refusal("Send an OutageUpdate.", "Payload")
        return [outage for update in updates for outage in self._change(update)]

    def _change(self, update: Element) -> list[Outage]:
        outage, times = self._find(text_of(update, "mRID")), times_in(update.find("Schedule"))
        actual = {name: times.pop(name, None) for name in ("actual_start", "actual_end")}
        given = {
            "available_mw": text_of(update, "resourceData/highSustainableLimit"),
            "nature_of_work": text_of(update, "*/resNatureOfWork")
            or text_of(update, "*/transNatureOfWork"),
            "group": "" if outage.group else text_of(update, "addToGroup/name"),
        }
        values = times | {name: value for name, value in given.items() if value}
        if text_of(update, "Command") == "UNGROUP":
            values["group"] = ""
        extras = terms.extras_of(outage) | checked(
            {
                "emergencyRestorationTime": text_of(update, "*/emergencyRestorationTime"),
                "LSL": text_of(update, "*/lowSustainableLimit"),
                "tertiaryContact": text_of(update, "tertiaryContact"),
            }
        )
        with _in_xml_names(terms.mrid(outage)):
            changes = self._parsed(ChangeSerializer, values)
            if is_true(update, "takeOpportunity"):
                outage = self._take_opportunity(outage, changes)
            elif changes:
                requests.change(outage, changes, **self.who)
            for name, step in (("actual_start", requests.start), ("actual_end", requests.complete)):
                recorded = getattr(outage, name)
                if not actual[name] or (at := instant(actual[name], name)) == recorded:
                    continue
                if recorded:  # The message's note is the reason.
                    corrected: Values = {name: at, "reason": notes_in(update)[:2000]}
                    corrections.correct(outage, **corrected, **self.who)
                else:
                    step(outage, at=at, **self.who)
        OutageMessage.objects.update_or_create(outage=outage, defaults={"extras": extras})
        if note := notes_in(update):
            services.add_note(outage, reason=note[:2000], **self.who)
        if (group := update.find("addToGroup")) is None:
            return [outage]
        if not outage.group:
            raise refusal("Give the group's name.", "addToGroup")
        if not outage.is_open:
            raise refusal(f"This Outage is {outage.status}, so nothing can join it.", "addToGroup")
        return [outage, *self._submit(self.entries.joining(outage, group), "addToGroup")]

    def _take_opportunity(self, outage: Outage, changes: Values) -> Outage:
        """It starts now and keeps its length, unless the update has a schedule."""
        start = changes.get("planned_start") or self.now
        end = start + (outage.planned_end - outage.starts_at)
        changes = {"planned_start": start, "planned_end": end} | changes
        if outage.type == Type.OPPORTUNITY:
            # The window's end is given, so that it does not stretch past the Opportunity's.
            requests.change(outage, {"latest_end": outage.latest_end} | changes, **self.who)
            if outage.status == Status.DRAFT:
                requests.submit_draft(outage, **self.who)
            return outage
        if outage.element:
            raise refusal("This is not an Opportunity Outage.", "takeOpportunity")
        early = {"type": Type.OPPORTUNITY, "follows": outage, "reference": ""}
        window = {"earliest_start": start, "latest_end": changes["planned_end"]}
        return requests.submit(outage.details() | early | window | changes, **self.who)

    def cancel(self) -> list[Outage]:
        if not self.message.ids:
            raise refusal("Give each Outage's mRID, with a reason appended.", "Request/ID")
        note, cancelled = " ".join(map(notes_in, self.message.payload("OutageCancel"))), []
        for name in self.message.ids:
            if (reason := terms.parse_mrid(name)[1]) not in terms.CANCEL_REASONS:
                raise refusal(
                    f"Append one of {', '.join(terms.CANCEL_REASONS)} to the mRID.", "Request/ID"
                )
            outage = self._find(name)
            is_void = reason == "ERR" and outage.status in BEGUN
            step = corrections.void if is_void else requests.cancel
            step(outage, reason=f"{reason}. {note}".strip()[:2000], **self.who)
            cancelled.append(outage)
        return cancelled

    def _find(self, name: str) -> Outage:
        if found := queries.named([name], actor=self.actor):
            return found[0]
        raise refusal(f"You have no Outage {name}.", "mRID")

    def _parsed(self, shape: type[OutageEntrySerializer], values: dict[str, Any]) -> dict[str, Any]:
        data = {
            name: market_time.iso(value) if isinstance(value, datetime) else value
            for name, value in values.items()
        }
        serializer = shape(data=data, context=self.context, partial=shape is ChangeSerializer)
        if not serializer.is_valid():
            raise InvalidInput(as_problems(serializer.errors))
        return dict(serializer.validated_data)


def _extended_by(values: Values) -> Outage | None:
    """The Forced Outage under way to which a Forced Extension gives a later end."""
    return Outage.objects.filter(
        resource=values.get("resource"),
        element=values.get("element"),
        available_mw=values["available_mw"],
        status=Status.ACTIVE,
        type__in=UNFORESEEN,
        planned_end__lt=values["planned_end"],
    ).first()


@contextmanager
def _in_xml_names(subject: str) -> Iterator[None]:
    """Problems name the message's tags, and not REST's fields."""
    try:
        yield
    except InvalidInput as invalid:
        problems = invalid.problems.items()
        raise InvalidInput(
            {f"{subject}, {XML_NAMES.get(name, name)}": said for name, said in problems}
        ) from None
