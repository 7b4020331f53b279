"""Parses a message, and finds what it asks for inside whichever envelopes it has."""

import base64
import zlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from core import market_time
from core.errors import InvalidInput
from exchange.ews import terms

MOST_BYTES, MOST_ELEMENTS = 10 * 2**20, 200_000
VERBS = {"OutageSet": "create", "OutageUpdate": "change", "OutageQuery": "get"}
SYNONYMS = {"submit": "create", "update": "change"}
ENVELOPES = ("RequestMessage", "Message")


def refusal(message: str, where: str = "message") -> InvalidInput:
    return InvalidInput({where: [message]})


def parse(body: bytes) -> Element:
    """Tags lose their namespaces, which ERCOT's own samples use loosely."""
    if len(body) > MOST_BYTES or body.count(b"<") > 2 * MOST_ELEMENTS:
        raise refusal(f"A message may have at most 10 MB and {MOST_ELEMENTS:,} elements.")
    try:
        root: Element = fromstring(body, forbid_dtd=True)
    except DefusedXmlException:
        raise refusal("DTDs and entities are refused.") from None
    except (ParseError, ValueError, LookupError) as error:
        raise refusal(f"This is not well-formed XML: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text_of(element: Element | None, path: str) -> str:
    return "" if element is None else element.findtext(path, "").strip()


def is_true(element: Element, path: str) -> bool:
    return text_of(element, path) in ("true", "1")


def instant(text: str, where: str) -> datetime:
    try:
        return market_time.parse_instant(text)
    except ValueError as error:
        raise refusal(str(error), where) from None


def checked(given: dict[str, str]) -> dict[str, Any]:
    """Those that are not empty. Replies repeat them, so each must be what ERCOT's schema allows."""
    for name, value in given.items():
        if value and (pattern := terms.PATTERNS.get(name)) and not pattern.fullmatch(value):
            raise refusal(f"{value[:50]!r} is not a valid {name}.", name)
    return {name: value[:200] for name, value in given.items() if value}


@dataclass(frozen=True)
class Message:
    is_soap: bool = False
    envelope: Element | None = None
    bare: Element | None = None

    @classmethod
    def of(cls, root: Element) -> "Message":
        inner = root.find("Body/*") if root.tag == "Envelope" else root
        is_enveloped = inner is not None and inner.tag in ENVELOPES
        return cls(
            root.tag == "Envelope", inner if is_enveloped else None, None if is_enveloped else inner
        )

    @property
    def verb(self) -> str:
        if self.envelope is None:
            if self.bare is None or self.bare.tag not in VERBS:
                raise refusal(
                    f"Send a RequestMessage, or one of {', '.join(VERBS)}. "
                    "A cancellation needs a RequestMessage, which names the Outage."
                )
            return VERBS[self.bare.tag]
        if text_of(self.envelope, "Header/Noun") != "OutageSet":
            raise refusal("Only OutageSet is served.", "Noun")
        verb = text_of(self.envelope, "Header/Verb").lower()
        return SYNONYMS.get(verb, verb)

    @property
    def ids(self) -> list[str]:
        return (
            []
            if self.envelope is None
            else [text_of(each, ".") for each in self.envelope.findall("Request/ID")]
        )

    def payload(self, tag: str) -> list[Element]:
        found = (
            [self.bare]
            if self.envelope is None
            else list(map(_unpacked, self.envelope.findall("Payload/*")))
        )
        if wrong := [
            each.tag for each in found if each is not None and each.tag not in (tag, "format")
        ]:
            raise refusal(f"This verb takes {tag}, and not {wrong[0]}.", "Payload")
        return [each for each in found if each is not None and each.tag == tag]


def _unpacked(element: Element) -> Element:
    if element.tag == "Document":
        return parse(text_of(element, ".").encode())
    if element.tag == "Compressed":
        try:
            return parse(
                zlib.decompressobj(zlib.MAX_WBITS | 32).decompress(
                    base64.b64decode(text_of(element, ".")), MOST_BYTES + 1
                )
            )
        except (ValueError, zlib.error):
            raise refusal("It is not gzip in base64.", "Compressed") from None
    return element
