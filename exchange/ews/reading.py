"""Parses a message, and finds what it asks for inside whichever envelopes it has."""

import base64
import hashlib
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from core import market_time
from core.errors import InvalidInput, Problems
from exchange.ews import compression, terms

MAX_BYTES = 10 * 2**20
MAX_ELEMENTS = 200_000
MAX_NAMESPACE = 300
VERBS = {"OutageSet": "create", "OutageUpdate": "change", "OutageQuery": "get"}
SYNONYMS = {"submit": "create", "update": "change"}
ENVELOPES = ("RequestMessage", "Message")


def refusal(message: str, where: str = "message") -> InvalidInput:
    return InvalidInput({where: [message]})


class _Builder(TreeBuilder):
    """Builds the tree, and limits the length of namespaces."""

    def start_ns(self, prefix: str, uri: str | None) -> None:
        """Every tag gets a copy of its namespace, so a long one could fill the memory."""
        if len(uri or "") > MAX_NAMESPACE:
            raise refusal(f"A namespace may have at most {MAX_NAMESPACE} characters.")


def parse(body: bytes) -> Element:
    """The message's tree. Tags lose their namespaces, which ERCOT's samples use loosely."""
    if len(body) > MAX_BYTES or body.count(b"<") > 2 * MAX_ELEMENTS:
        raise refusal(f"A message may have at most 10 MB and {MAX_ELEMENTS:,} elements.")
    try:
        parser = DefusedXMLParser(target=_Builder(), forbid_dtd=True)
        parser.feed(body)
        root: Element = parser.close()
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
    """The values that are not empty.

    Replies repeat them, so each must be what ERCOT's schema allows.
    """
    problems = Problems()
    for name, value in given.items():
        if value and (pattern := terms.PATTERNS.get(name)) and not pattern.fullmatch(value):
            problems.add(name, f"{value[:50]!r} is not a valid {name}.")
    problems.raise_if_any()
    return {name: value[:200] for name, value in given.items() if value}


@dataclass(frozen=True)
class Message:
    """A request, which is either in a `RequestMessage` (its `envelope`) or `bare`."""

    is_soap: bool = False
    envelope: Element | None = None
    bare: Element | None = None
    has_signature: bool = False
    # Whether a registered certificate is known to have signed it.
    is_certified: bool = False

    @classmethod
    def of(cls, root: Element) -> "Message":
        is_soap = root.tag == "Envelope"
        inner = root.find("Body/*") if is_soap else root
        is_enveloped = inner is not None and inner.tag in ENVELOPES
        return cls(
            is_soap=is_soap,
            envelope=inner if is_enveloped else None,
            bare=None if is_enveloped else inner,
            has_signature=is_soap and root.find("Header/Security/Signature") is not None,
        )

    @classmethod
    def of_signed_body(cls, body: Element) -> "Message":
        envelope = next((each for each in body if each.tag in ENVELOPES), None)
        return cls(is_soap=True, envelope=envelope, has_signature=True, is_certified=True)

    @property
    def source(self) -> str:
        return text_of(self.envelope, "Header/Source").upper()

    @property
    def nonce(self) -> str:
        return text_of(self.envelope, "Header/ReplayDetection/Nonce")

    @cached_property
    def digest(self) -> str:
        """A hash of what the message says, whatever its SOAP headers."""
        elements = () if self.envelope is None else self.envelope.iter()
        said = [(each.tag, len(each), text_of(each, ".")) for each in elements]
        return hashlib.sha256(ascii(said).encode()).hexdigest()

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
        if self.envelope is None:
            return []
        return [text_of(each, ".") for each in self.envelope.findall("Request/ID")]

    def payload(self, tag: str) -> list[Element]:
        for document in self._documents:
            if document.tag not in (tag, "format"):
                raise refusal(f"This verb takes {tag}, and not {document.tag}.", "Payload")
        return [each for each in self._documents if each.tag == tag]

    @cached_property
    def _documents(self) -> list[Element]:
        """The payload's documents. Those packed as text share one limit on size."""
        if self.envelope is None:
            return [] if self.bare is None else [self.bare]
        documents = []
        room = MAX_BYTES
        for element in self.envelope.findall("Payload/*"):
            if element.tag not in ("Document", "Compressed"):
                documents.append(element)
                continue
            content = _unpacked(element, limit=room)
            room -= len(content)
            if room < 0:
                raise refusal("A payload may have at most 10 MB once decompressed.", "Payload")
            documents.append(parse(content))
        return documents


def _unpacked(element: Element, *, limit: int) -> bytes:
    if element.tag == "Document":
        return text_of(element, ".").encode()
    try:
        return compression.inflate(base64.b64decode(text_of(element, ".")), limit=limit)
    except ValueError:
        raise refusal("It is not gzip in base64.", "Compressed") from None
