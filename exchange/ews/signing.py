"""Signs a SOAP envelope under WS-Security's X.509 Token Profile, as ERCOT signs its own."""

import base64
from datetime import UTC, datetime, timedelta

from cryptography.hazmat.primitives.serialization import Encoding
from lxml import etree
from signxml import CanonicalizationMethod, SignatureConstructionMethod, XMLSigner

from exchange.ews.keys import signing_key
from exchange.ews.terms import SOAP

OASIS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss"
WSSE = f"{OASIS}-wssecurity-secext-1.0.xsd"
WSU = f"{OASIS}-wssecurity-utility-1.0.xsd"
DS = "http://www.w3.org/2000/09/xmldsig#"
X509_TOKEN = f"{OASIS}-x509-token-profile-1.0#X509v3"
BASE64 = f"{OASIS}-soap-message-security-1.0#Base64Binary"
ID = f"{{{WSU}}}Id"
VALID_FOR = timedelta(minutes=5)


def sign(envelope: bytes, *, now: datetime) -> bytes:
    """A SOAP 1.1 envelope that Tieline wrote, with its body and a timestamp signed.

    The timestamp expires in five minutes, so sign a message just before it is sent.
    """
    key = signing_key()
    root = etree.fromstring(envelope, etree.XMLParser(resolve_entities=False, huge_tree=True))
    [body] = root.findall(f"{{{SOAP}}}Body")
    body.set(ID, "body")
    header = root.find(f"{{{SOAP}}}Header")
    if header is None:
        header = etree.SubElement(root, f"{{{SOAP}}}Header")
        root.insert(0, header)

    security = etree.SubElement(header, f"{{{WSSE}}}Security", nsmap={"wsse": WSSE, "wsu": WSU})
    timestamp = etree.SubElement(security, f"{{{WSU}}}Timestamp", {ID: "timestamp"})
    etree.SubElement(timestamp, f"{{{WSU}}}Created").text = _utc(now)
    etree.SubElement(timestamp, f"{{{WSU}}}Expires").text = _utc(now + VALID_FOR)
    token = etree.SubElement(
        security,
        f"{{{WSSE}}}BinarySecurityToken",
        {ID: "certificate", "ValueType": X509_TOKEN, "EncodingType": BASE64},
    )
    token.text = base64.b64encode(key.certificate.public_bytes(Encoding.DER)).decode()

    signer = XMLSigner(
        method=SignatureConstructionMethod.detached,
        c14n_algorithm=CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0,
    )
    signature = signer.sign(
        root, key=key.private_key, reference_uri=["#body", "#timestamp"], key_info=_key_info()
    )
    security.append(signature)
    return etree.tostring(root, encoding="utf-8", xml_declaration=True)


def _key_info() -> etree._Element:
    key_info = etree.Element(f"{{{DS}}}KeyInfo", nsmap={"ds": DS, "wsse": WSSE})
    reference = etree.SubElement(key_info, f"{{{WSSE}}}SecurityTokenReference")
    etree.SubElement(reference, f"{{{WSSE}}}Reference", URI="#certificate", ValueType=X509_TOKEN)
    return key_info


def _utc(instant: datetime) -> str:
    return instant.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
