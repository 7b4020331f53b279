"""A client that zeep builds from ERCOT's WSDL. It signs and verifies with xmlsec."""

import itertools
from functools import cache
from pathlib import Path

import requests
import xmlschema
import zeep
from django.test import Client
from lxml import etree
from zeep.wsse.signature import BinarySignature, MemorySignature

from core import market_time

BINDING = "{http://www.ercot.com/wsdl/2007-06/nodal/ewsConcrete}HttpEndPointBinding"
XML_SCHEMA = "http://www.w3.org/2001/xml.xsd"
NONCES = itertools.count(1)


class LocalTransport(zeep.Transport):
    """Posts to Django's test client, and loads nothing from the network."""

    def load(self, url):
        if url == XML_SCHEMA:
            url = Path(xmlschema.__file__).parent / "schemas/XML/xml.xsd"
        return Path(url).read_bytes()

    def post(self, address, message, headers):
        reply = post(message, SOAPAction=headers["SOAPAction"])
        response = requests.Response()
        response.status_code = reply.status_code
        response.headers.update(reply.headers)
        response._content = reply.content
        return response


def post(message, **headers):
    return Client().generic("POST", "/api/v1/ews/", message, "text/xml", headers=headers)


class Signature(BinarySignature):
    """zeep's own would check replies against the client's certificate."""

    def __init__(self, identity, **methods):
        MemorySignature.__init__(self, identity.key, identity.pem, **methods)

    def verify(self, envelope):
        return verify(envelope)


def verify(envelope):
    return MemorySignature(None, Client().get("/signing-certificate.pem").content).verify(envelope)


@cache
def wsdl(folder):
    settings = zeep.Settings(forbid_entities=False)  # The W3C's signature schema declares some.
    return zeep.wsdl.Document(str(folder / "Nodal.wsdl"), LocalTransport(), settings=settings)


class Scheduler:
    def __init__(self, shared, wsse, source):
        self.client = zeep.Client(wsdl(shared / "ews"), wsse=wsse, transport=LocalTransport())
        self.service = self.client.create_service(BINDING, "http://testserver/api/v1/ews/")
        self.source = source

    def arguments(self, verb, payload=None, *, nonce=None, created=None, **request):
        replay = {
            "Nonce": nonce or str(next(NONCES)),
            "Created": created or market_time.now().isoformat(),
        }
        header = {"Verb": verb, "Noun": "OutageSet", "ReplayDetection": replay, "Revision": "1"}
        return {
            "Header": header | {"Source": self.source},
            "Request": request or None,
            "Payload": {"_value_1": [etree.fromstring(payload)]} if payload else None,
        }

    def call(self, *args, **options):
        return self.service.MarketTransactions(**self.arguments(*args, **options))

    def envelope(self, *args, **options):
        """The signed request, unsent."""
        arguments = self.arguments(*args, **options)
        return self.client.create_message(self.service, "MarketTransactions", **arguments)
