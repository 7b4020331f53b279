"""ERCOT's `OutageStateChange`, which is pushed to a participant's listener (Notification.wsdl)."""

import secrets
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from lxml import etree
from lxml.builder import ElementMaker

from core import market_time
from exchange.ews import signing, terms
from outages.models import Outage
from outages.rules.terms import Status

NOTIFICATION = "http://www.ercot.com/schema/2007-06/nodal/notification"
# The WSDL has no binding, so it names no action.
HEADERS = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": '""'}


def _maker(namespace: str) -> ElementMaker:
    return ElementMaker(namespace=namespace, nsmap={None: namespace})


def state_change(outage: Outage, version: Any, earlier: Any | None) -> str | None:
    """The `OutageStateChange` between two versions in an Outage's history, if the state changed."""
    state = terms.state_of(version).state
    # The schema needs a previous state, and a new Outage's is "entered, not yet submitted".
    previous = terms.state_of(earlier).state if earlier else terms.STATES[Status.DRAFT].state
    if state == previous:
        return None
    ews = _maker(terms.EWS)
    change = ews.OutageStateChange(
        ews.mRID(terms.mrid(outage)),
        ews.state(state),
        ews.previousState(previous),
        ews.lastModified(market_time.operating_day(version.changed_at).isoformat()),
    )
    return etree.tostring(change, encoding="unicode")


def notify(change: str, *, message_id: str, now: datetime) -> bytes:
    """The signed SOAP request that carries it. Each attempt has a new nonce and time."""
    message = _maker(terms.MESSAGE)
    response = message.ResponseMessage(
        message.Header(
            message.Verb("changed"),
            message.Noun("OutageSet"),
            message.ReplayDetection(
                message.Nonce(secrets.token_hex(16)), message.Created(market_time.iso(now))
            ),
            message.Revision("001"),
            message.Source("Tieline"),
            message.MessageID(message_id),
        ),
        message.Reply(message.ReplyCode("OK"), message.Timestamp(market_time.iso(now))),
        message.Payload(etree.fromstring(change)),
    )
    wsnt = _maker(NOTIFICATION)
    soap = ElementMaker(namespace=terms.SOAP, nsmap={"soap": terms.SOAP})
    body = soap.Body(wsnt.Notify(wsnt.NotificationMessage(wsnt.Message(response))))
    return signing.sign(etree.tostring(soap.Envelope(body)), now=now)


def problem_with(reply: bytes) -> str | None:
    """Why the listener's reply does not acknowledge the message, if it does not."""
    try:
        root = fromstring(reply)
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        return "The reply is not XML, so it acknowledges nothing."
    acknowledgment = next(root.iter(f"{{{NOTIFICATION}}}Acknowledge"), None)
    if acknowledgment is None:
        return "The reply has no Acknowledge."
    code = acknowledgment.findtext(f"{{{NOTIFICATION}}}ReplyCode", "").strip()
    if code.upper() not in ("", "OK"):
        return f"Its ReplyCode is {code[:40]!r}."
    return None
