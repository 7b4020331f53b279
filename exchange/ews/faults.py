"""SOAP Faults, which refuse a message whose sender is not established."""

from datetime import datetime

from lxml import etree
from rest_framework.exceptions import APIException

from core import market_time
from exchange.ews import terms
from exchange.ews.signing import WSSE, sign
from exchange.ews.writing import NOT_XML

# The codes of SOAP 1.1 and of WS-Security.
CLIENT = "soap:Client"
SERVER = "soap:Server"
INVALID_SECURITY = "wsse:InvalidSecurity"
FAILED_AUTHENTICATION = "wsse:FailedAuthentication"
FAILED_CHECK = "wsse:FailedCheck"
MESSAGE_EXPIRED = "wsse:MessageExpired"
UNSUPPORTED_ALGORITHM = "wsse:UnsupportedAlgorithm"


class Fault(APIException):
    """A refusal that is sent as a SOAP Fault.

    SOAP 1.1 gives a Fault the status 500, and some clients read none under another.
    """

    def __init__(self, code: str, reason: str, *, status: int = 500) -> None:
        super().__init__(reason)
        self.code = code
        self.reason = reason
        self.status_code = status

    def envelope(self, *, now: datetime) -> bytes:
        """The signed reply, with the `FaultMessage` that ERCOT's WSDL declares."""
        reason = NOT_XML.sub("", self.reason)
        root = etree.Element(f"{{{terms.SOAP}}}Envelope", nsmap={"soap": terms.SOAP, "wsse": WSSE})
        body = etree.SubElement(root, f"{{{terms.SOAP}}}Body")
        fault = etree.SubElement(body, f"{{{terms.SOAP}}}Fault")
        etree.SubElement(fault, "faultcode").text = self.code
        etree.SubElement(fault, "faultstring").text = reason
        message = etree.SubElement(
            etree.SubElement(fault, "detail"),
            f"{{{terms.MESSAGE}}}FaultMessage",
            nsmap={None: terms.MESSAGE},
        )
        reply = etree.SubElement(message, f"{{{terms.MESSAGE}}}Reply")
        fields = {
            "ReplyCode": "FATAL" if self.code == SERVER else "ERROR",
            "Error": reason,
            "Timestamp": market_time.iso(now),
        }
        for tag, value in fields.items():
            etree.SubElement(reply, f"{{{terms.MESSAGE}}}{tag}").text = value
        return sign(etree.tostring(root), now=now)
