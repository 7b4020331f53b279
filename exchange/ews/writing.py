"""Writes replies in the order and the types that ERCOT's schemas require."""

import math
import re
import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from core import market_time
from core.exact import plain
from exchange.ews import terms
from exchange.ews.reading import Message, text_of
from outages.models import Outage
from registry.rules.terms import LOADS, Kind
from registry.versions import Timeline

NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def _fill(parent: Element, children: dict[str, Any]) -> Element:
    """A list repeats its tag, and None leaves it out."""
    for tag, values in children.items():
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, dict):
                _fill(SubElement(parent, tag), value)
            elif value is not None:
                SubElement(parent, tag).text = (
                    market_time.iso(value)
                    if isinstance(value, datetime)
                    else NOT_XML.sub("", str(value))
                )
    return parent


def outage_set(ids: Sequence[int]) -> Element:
    outages = Outage.objects.select_related(
        "requester", "element__owner", "changed_by", "message"
    ).in_bulk(ids)
    timeline = Timeline(each.equipment for each in outages.values())
    return _fill(
        Element("OutageSet", xmlns=terms.EWS),
        {"Outage": [_outage(outages[pk], timeline) for pk in ids]},
    )


def _outage(outage: Outage, timeline: Timeline) -> dict[str, Any]:
    state, status = terms.STATES[outage.status]
    asked = outage.requested_details()

    def note(by: str, company: str, comment: str) -> dict[str, Any]:
        return {
            "Note": {
                "createdTime": outage.changed_at,
                "createdBy": by,
                "company": company,
                "comment": comment,
            }
            if comment
            else None
        }

    return {
        "OutageInfo": {
            "outageType": terms.type_code(outage),
            "participant": outage.requester.code,
            "versionId": outage.version,
            "state": state,
            "status": status,
            "lastModified": outage.changed_at,
            "lastModifiedBy": outage.changed_by.name,
            "Requestor": {
                "primaryContact": outage.primary_phone,
                "secondaryContact": outage.alternate_phone,
            },
            "requestDate": outage.received_at,
        },
        **_equipment(outage, timeline),
        "Schedule": {tag: getattr(outage, field) for tag, field in terms.TIMES.items()}
        | {f"new_{tag}": asked.get(field) for tag, field in list(terms.TIMES.items())[:4]},
        "OSNotes": {
            "RequestorNotes": note(
                outage.requester.name, outage.requester.code, outage.description
            ),
            "ReviewerNotes": note(
                "Tieline",
                "ERCOT",
                outage.decision_reason and f"{outage.decision_section}: {outage.decision_reason}",
            ),
        },
    }


def _equipment(outage: Outage, timeline: Timeline) -> dict[str, Any]:
    extras = terms.extras_of(outage)
    name = {
        "equipmentName": outage.equipment,
        "equipmentIdentifier": extras.get("equipmentIdentifier", outage.equipment),
    }
    last = {"mRID": terms.mrid(outage), "natureOfWork": outage.nature_of_work_id}
    if element := outage.element:
        # Where no restoration time was given, it is the whole length of the Outage.
        hours = math.ceil((outage.ends_at - outage.starts_at).total_seconds() / 3600)
        details = {
            "transmissionType": extras.get("transmissionType", terms.ELEMENT_TYPES[element.kind]),
            "fromStation": element.station,
            "toStation": element.to_station or None,
            "voltage": plain(element.voltage_kv),
            "projectName": extras.get("projectName"),
            "emergencyRestorationTime": extras.get("emergencyRestorationTime", hours),
        }
        return {
            "TransmissionOutage": {
                "operatingCompany": element.owner.code,
                **name,
                **details,
                **last,
            }
        }
    unit = timeline.on(outage.equipment, outage.first_day)
    kind = (
        "LR"
        if unit and unit.kind in LOADS
        else "ESR"
        if unit and unit.kind == Kind.STORAGE
        else "UN"
    )
    owner = {
        "operatingCompany": ((unit and unit.resource_entity) or outage.requester).code,
        "station": extras.get("station") or (unit.station if unit else ""),
    }
    limits = {
        "resourceType": extras.get("resourceType", kind),
        "HSL": plain(outage.available_mw),
        "LSL": extras.get("LSL", 0),
    }
    return {"ResourceOutage": owner | name | limits | last}


def reply(
    message: Message,
    *,
    now: datetime,
    payload: Element | None = None,
    errors: Sequence[str] = (),
    code: str = "OK",
) -> bytes:
    """In the same envelopes as the request. Errors always get a ResponseMessage."""
    root = payload
    if root is None or message.envelope is not None:
        header = {
            "Verb": "reply",
            "Noun": "OutageSet",
            "ReplayDetection": {"Nonce": secrets.token_hex(16), "Created": now},
            "Revision": "001",
            "Source": "Tieline",
            "MessageID": text_of(message.envelope, "Header/MessageID") or None,
        }
        ids = [] if payload is None else [each.text for each in payload.iter("mRID")]
        root = _fill(
            Element("ResponseMessage", xmlns=terms.MESSAGE),
            {
                "Header": header,
                "Reply": {"ReplyCode": code, "Error": list(errors), "Timestamp": now, "ID": ids},
            },
        )
        if payload is not None:
            SubElement(root, "Payload").append(payload)
    if message.is_soap:
        envelope = Element("Envelope", xmlns=terms.SOAP)
        SubElement(envelope, "Body").append(root)
        root = envelope
    return bytes(tostring(root, "utf-8", xml_declaration=True))
