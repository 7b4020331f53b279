"""Registers and revokes certificates, and warns of their expiry."""

from datetime import datetime

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from django.db import transaction

from accounts.models import WARN_BEFORE_EXPIRY, Certificate, Organisation, Token, User
from accounts.permissions import KEEP_CERTIFICATES
from accounts.services import invitations, notices, users
from core import text
from core.access import Role
from core.errors import Conflict, InvalidInput

MAX_BYTES = 20_000
MIN_RSA_BITS = 2048
MIN_CURVE_BITS = 256


@transaction.atomic
def register(
    *, name: str, certificate: bytes, role: str = "", actor: User, now: datetime
) -> Certificate:
    """Register a certificate for the actor's organization.

    With a `role` it gets a user of its own, as a program's token does. Otherwise, the actor.
    """
    KEEP_CERTIFICATES.require(actor)
    record = _read(certificate)
    if record.expires_at < now:
        raise _invalid(f"This certificate expired at {text.when(record.expires_at)}.")
    invitations.lock_users(actor.organisation_id)
    ours = Certificate.objects.filter(user__organisation=actor.organisation_id, revoked_at=None)
    if twin := ours.filter(fingerprint=record.fingerprint).first():
        raise _invalid(f"This certificate is already registered, as {twin}.")
    record.name = name
    record.user = actor
    if role:
        record.user = users.create_user(
            organisation=actor.organisation, role=role, name=name, by=actor
        )
    note = f"Registered to act as {record.user} ({record.user.get_role_display()})."
    return record.record(note, actor=actor, now=now)


@transaction.atomic
def revoke(certificate: Certificate, *, actor: User, now: datetime, reason: str = "") -> None:
    KEEP_CERTIFICATES.require(actor)
    invitations.lock_users(actor.organisation_id)
    certificate.lock()
    if certificate.revoked_at:
        raise Conflict("This certificate has already been revoked.")
    certificate.revoked_at = now
    certificate.record(f"Revoked. {reason}".strip(), actor=actor, now=now)
    _remove_its_own_user(certificate, actor=actor, now=now)


def _remove_its_own_user(certificate: Certificate, *, actor: User, now: datetime) -> None:
    """A user that was made for the certificate has no email address, and never had a token."""
    user = User.objects.filter(pk=certificate.user_id, email=None, is_active=True).first()
    if user and not Token.objects.filter(user=user).exists():
        user.is_active = False
        user.record("Removed. Its certificate was revoked.", actor=actor, now=now)


def note_use(certificate: Certificate, *, now: datetime) -> None:
    """Record when the certificate was last used.

    Skips a row that another request holds, so that a client's requests do not wait in turn.
    """
    if certificate.last_used_at and now - certificate.last_used_at <= users.LAST_USE_PRECISION:
        return
    row = Certificate.objects.filter(pk=certificate.pk)
    with transaction.atomic():
        if row.select_for_update(no_key=True, skip_locked=True).exists():
            row.update(last_used_at=now)


def warn_of_expiry(*, now: datetime) -> None:
    """Tell the administrators of each certificate's expiry once, 30 days ahead."""
    expiring = Certificate.objects.filter(
        revoked_at=None, expires_at__gt=now, expires_at__lte=now + WARN_BEFORE_EXPIRY
    )
    for certificate in expiring.select_related("user__organisation"):
        organisation: Organisation = certificate.user.organisation
        notices.notify(
            [organisation],
            f"The certificate {certificate} expires at {text.when(certificate.expires_at)}",
            "Messages that it signs will be refused from then on. Register its replacement first.",
            link=certificate.get_absolute_url(),
            now=now,
            key=f"certificate {certificate.pk} expires",
            roles=[Role.ADMIN],
        )


def _read(content: bytes) -> Certificate:
    """An unsaved record of a certificate in PEM or DER. Of a chain, it takes the first."""
    if len(content) > MAX_BYTES:
        raise _invalid("This is too large to be a certificate.")
    if b"PRIVATE KEY" in content:
        raise _invalid("This includes a private key. Keep that secret, and send the certificate.")
    is_pem = b"-----BEGIN" in content
    load = x509.load_pem_x509_certificate if is_pem else x509.load_der_x509_certificate
    try:
        parsed = load(content)
        key = parsed.public_key()
        record = Certificate(
            pem=parsed.public_bytes(serialization.Encoding.PEM).decode(),
            fingerprint=parsed.fingerprint(hashes.SHA256()).hex(),
            subject=parsed.subject.rfc4514_string(),
            issuer=parsed.issuer.rfc4514_string(),
            valid_from=parsed.not_valid_before_utc,
            expires_at=parsed.not_valid_after_utc,
        )
    except (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion):
        raise _invalid(
            "This is not an X.509 certificate in PEM or DER. "
            "From a .pfx or .p12 file, export the certificate without its key."
        ) from None
    is_rsa = isinstance(key, rsa.RSAPublicKey) and key.key_size >= MIN_RSA_BITS
    is_curve = isinstance(key, ec.EllipticCurvePublicKey) and key.key_size >= MIN_CURVE_BITS
    if not (is_rsa or is_curve):
        raise _invalid(
            f"Use an RSA key of at least {MIN_RSA_BITS:,} bits, "
            f"or an elliptic curve key of at least {MIN_CURVE_BITS}."
        )
    return record


def _invalid(message: str) -> InvalidInput:
    return InvalidInput({"certificate": [message]})
