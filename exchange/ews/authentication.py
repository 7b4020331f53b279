"""Knows a caller with no bearer token by the certificate that signed its message."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import F
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from accounts.models import Certificate, Status, User
from accounts.services import certificates
from core import market_time, text
from core.errors import InvalidInput
from exchange.ews import faults, nonces, reading
from exchange.ews.faults import Fault
from exchange.ews.reading import Message
from exchange.ews.verification import SignedEnvelope

MAX_CLOCK_DIFFERENCE = timedelta(minutes=5)


class SignatureAuthentication(BaseAuthentication):
    """Authenticates a signed SOAP message.

    The request's `auth` becomes the signed message, which is all that the endpoint reads.
    """

    def authenticate(self, request: Request) -> tuple[User, Message] | None:
        try:
            content: bytes = request.data or b""  # type: ignore[assignment]
            if "SOAPAction" not in request.headers and b"Envelope" not in content[:4096]:
                return None
            return _authenticate(content, now=market_time.now())
        except InvalidInput as invalid:
            raise Fault(faults.CLIENT, str(invalid)) from None


def _authenticate(content: bytes, *, now: datetime) -> tuple[User, Message]:
    claimed = Message.of(reading.parse(content))
    if not claimed.has_signature:
        reason = "Sign the SOAP Body with a registered certificate, or send a bearer token."
        raise Fault(faults.INVALID_SECURITY, reason, status=401)
    envelope = SignedEnvelope(content)
    certificate = _registered(envelope, source=claimed.source, now=now)
    signed = envelope.verify(certificate.parsed())
    message = Message.of_signed_body(reading.parse(signed.body))
    if message.source != claimed.source:
        raise Fault(faults.INVALID_SECURITY, "The signed Body names another Source.")
    _check_in_force(certificate, now=now)
    _check_fresh(message, expires=signed.expires, now=now)
    if not nonces.use_once(message, actor=certificate.user, now=now):
        raise Fault(
            faults.INVALID_SECURITY,
            "This Nonce has already been used, so this message was not carried out. "
            "If you missed the first reply, use get to see what was stored.",
        )
    certificates.note_use(certificate, now=now)
    return certificate.user, message


def _registered(envelope: SignedEnvelope, *, source: str, now: datetime) -> Certificate:
    """The registered certificate that the envelope names.

    Only the Source's own certificates count, whoever else has registered the same one.
    """
    if not source:
        reason = "Send a RequestMessage with your organization's code in Header/Source."
        raise Fault(faults.FAILED_AUTHENTICATION, reason)
    theirs = Certificate.objects.filter(user__organisation__code=source)
    # One that was revoked may have been registered again.
    theirs = theirs.order_by(F("revoked_at").desc(nulls_first=True), "-id")
    # A renewal may have the same key, and so the same subject key identifier.
    in_force_first = sorted(
        theirs.select_related("user__organisation"),
        key=lambda each: each.status_at(now) != Status.ACTIVE,
    )
    for certificate in in_force_first:
        if envelope.names(certificate.parsed()):
            return certificate
    raise Fault(
        faults.FAILED_AUTHENTICATION,
        "The organization in Header/Source has not registered this certificate. "
        "Its Security Administrator can do so on the Certificates page.",
    )


def _check_in_force(certificate: Certificate, *, now: datetime) -> None:
    reasons = {
        Status.REVOKED: "This certificate has been revoked.",
        Status.EXPIRED: f"This certificate expired at {text.when(certificate.expires_at)}.",
        Status.PENDING: f"This certificate is not valid until {text.when(certificate.valid_from)}.",
    }
    if reason := reasons.get(certificate.status_at(now)):
        raise Fault(faults.FAILED_AUTHENTICATION, reason)
    user = certificate.user
    if not user.is_active or (user.is_demo and not settings.DEMO):
        raise Fault(faults.FAILED_AUTHENTICATION, "This certificate's user no longer has access.")


def _check_fresh(message: Message, *, expires: str, now: datetime) -> None:
    created = reading.text_of(message.envelope, "Header/ReplayDetection/Created")
    if not (message.nonce and created):
        raise Fault(faults.INVALID_SECURITY, "Give a Nonce and Created in Header/ReplayDetection.")
    clock = f"Tieline's clock reads {market_time.iso(now)}."
    if abs(now - reading.instant(created, "Created")) > MAX_CLOCK_DIFFERENCE:
        reason = f"Created must be within {text.duration(MAX_CLOCK_DIFFERENCE)} of now. {clock}"
        raise Fault(faults.MESSAGE_EXPIRED, reason)
    if expires and reading.instant(expires, "Expires") < now:
        raise Fault(faults.MESSAGE_EXPIRED, f"The Timestamp has expired. {clock}")
