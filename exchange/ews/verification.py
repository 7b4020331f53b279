"""Checks a request's WS-Security signature, and gives back only what was signed."""

import base64
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding
from lxml import etree
from signxml import DigestAlgorithm, SignatureConfiguration, SignatureMethod, XMLVerifier
from signxml.exceptions import SignXMLException

from exchange.ews import faults
from exchange.ews.faults import Fault
from exchange.ews.signing import DS

# ERCOT's own examples write the WS-Security namespaces in two ways.
SECURITY = "{*}Header/{*}Security"
STR_TRANSFORM = "#STR-Transform"
MAX_REFERENCES = 16
# ERCOT's specification recommends SHA-1, which is also the default of zeep and WSS4J.
METHODS = frozenset(
    SignatureMethod[f"{key}_SHA{size}"] for key in ("RSA", "ECDSA") for size in (1, 256, 384, 512)
)
DIGESTS = frozenset(DigestAlgorithm[f"SHA{size}"] for size in (1, 256, 384, 512))


@dataclass(frozen=True)
class SignedParts:
    """The parts of an envelope that its signature covers."""

    body: bytes
    # The end of a signed `Timestamp`, or nothing.
    expires: str


class _Verifier(XMLVerifier):
    """signxml's verifier, made to accept what WSS4J signs."""

    def _verify_reference(self, reference: Any, *args: Any) -> Any:
        """Skips WSS4J's digest of the certificate, for which signxml has no transform.

        Nothing is read from it, since the key comes from the registered certificate.
        """
        algorithms = [each.get("Algorithm", "") for each in reference.iter(f"{{{DS}}}Transform")]
        if any(each.endswith(STR_TRANSFORM) for each in algorithms):
            return None
        return super()._verify_reference(reference, *args)


class SignedEnvelope:
    """An envelope with one Body and one signature. `reading.parse` has already accepted it."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        try:
            root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
        except etree.XMLSyntaxError as error:
            raise Fault(faults.CLIENT, f"This is not well-formed XML: {error}") from None
        signatures = root.findall(f"{SECURITY}/{{{DS}}}Signature")
        bodies = root.findall("{*}Body")
        if len(signatures) != 1 or len(bodies) != 1:
            raise Fault(faults.INVALID_SECURITY, "Send one Body, with one XML signature.")
        self.signature = signatures[0]
        self.body_position = self._position_of(bodies[0])
        self._check_algorithms()

    def _position_of(self, body: etree._Element) -> int:
        """Which of the signature's references is to the Body."""
        references = self.signature.findall(f"{{{DS}}}SignedInfo[1]/{{{DS}}}Reference")
        if len(references) > MAX_REFERENCES:
            raise Fault(faults.INVALID_SECURITY, f"Sign at most {MAX_REFERENCES} parts.")
        names = [f"#{each}" for each in body.xpath("@*[local-name() = 'Id']")]
        for position, reference in enumerate(references):
            if reference.get("URI") in names:
                return position
        raise Fault(faults.INVALID_SECURITY, "The signature must cover the SOAP Body.")

    def _check_algorithms(self) -> None:
        accepted = {each.value for each in METHODS} | {each.value for each in DIGESTS}
        for method in self.signature.iter(f"{{{DS}}}SignatureMethod", f"{{{DS}}}DigestMethod"):
            if method.get("Algorithm") not in accepted:
                raise Fault(
                    faults.UNSUPPORTED_ALGORITHM,
                    "Sign with RSA or ECDSA, and with SHA-1, SHA-256, SHA-384 or SHA-512.",
                )

    def names(self, certificate: x509.Certificate) -> bool:
        """Whether its header holds or refers to the certificate. Only `verify` proves anything."""
        security = self.signature.getparent()
        serials = [(each.text or "").strip() for each in security.iter("{*}X509SerialNumber")]
        if str(certificate.serial_number) in serials:
            return True
        whole = certificate.public_bytes(Encoding.DER)
        identifiers = _identifiers(certificate)
        tags = ("BinarySecurityToken", "X509Certificate", "KeyIdentifier", "X509SKI")
        for element in security.iter(*(f"{{*}}{tag}" for tag in tags)):
            with suppress(ValueError):
                token = base64.b64decode(element.text or "")
                if whole in token or token in identifiers:  # A token may be a whole chain.
                    return True
        return False

    def verify(self, certificate: x509.Certificate) -> SignedParts:
        """Checks the signature against the certificate, and returns what it covers.

        The caller checks the certificate's dates, so that only its holder learns of them.
        """
        expected = SignatureConfiguration(
            location=f"./{SECURITY}/",
            expect_references=True,
            signature_methods=METHODS,
            digest_algorithms=DIGESTS,
            verification_time=certificate.not_valid_before_utc,
        )
        try:
            results: Any = _Verifier().verify(
                self.content,
                x509_cert=certificate,
                id_attribute="Id",
                expect_config=expected,
                # The schema would refuse the prefix list that WSS4J gives its canonicalization.
                validate_schema=False,
            )
        # signxml lets the last four through when a part of the signature is empty or misplaced.
        except (
            SignXMLException,
            etree.LxmlError,
            ValueError,
            TypeError,
            AttributeError,
            NotImplementedError,
        ):
            raise Fault(
                faults.FAILED_CHECK,
                "The signature does not match. The message was changed after it was signed, "
                "or it was not signed with this certificate's key.",
            ) from None
        body = results[self.body_position]
        if not _is_element(body, "Body"):
            raise Fault(faults.INVALID_SECURITY, "The signature must cover the SOAP Body.")
        timestamps = [each.signed_xml for each in results if _is_element(each, "Timestamp")]
        expires = timestamps[0].findtext("{*}Expires", "") if timestamps else ""
        return SignedParts(body=body.signed_data, expires=expires.strip())


def _is_element(result: Any, name: str) -> bool:
    if result is None or result.signed_xml is None:
        return False
    return etree.QName(result.signed_xml).localname == name


def _identifiers(certificate: x509.Certificate) -> list[bytes]:
    """Its thumbprint and its subject key identifier, by which .NET and WSS4J may refer to it."""
    found = [
        certificate.fingerprint(hashes.SHA1()),
        x509.SubjectKeyIdentifier.from_public_key(certificate.public_key()).digest,
    ]
    with suppress(x509.ExtensionNotFound, x509.DuplicateExtension, ValueError):
        stated = certificate.extensions.get_extension_for_class(x509.SubjectKeyIdentifier)
        found.append(stated.value.digest)
    return found
