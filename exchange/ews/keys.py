"""The key and certificate with which this installation signs its SOAP messages."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from core import market_time

FILE_NAME = "signing-key.pem"
LIFETIME = timedelta(days=3650)


@dataclass(frozen=True)
class SigningKey:
    """A private key with its certificate."""

    private_key: rsa.RSAPrivateKey
    certificate: x509.Certificate

    @property
    def certificate_pem(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.PEM)


def signing_key() -> SigningKey:
    """The key in TIELINE_SIGNING_KEY, or else the home's, which is made on first use."""
    return _load(settings.SIGNING_KEY)


@cache
def _load(setting: str) -> SigningKey:
    if not setting:
        return _parse(_from_home(), source=str(settings.HOME.path / FILE_NAME))
    if "-----BEGIN" in setting:
        return _parse(setting.encode(), source="TIELINE_SIGNING_KEY")
    try:
        return _parse(Path(setting).read_bytes(), source="TIELINE_SIGNING_KEY")
    except OSError as error:
        raise ImproperlyConfigured(
            f"The file in TIELINE_SIGNING_KEY cannot be read: {error.strerror}."
        ) from None


def _parse(pem: bytes, *, source: str) -> SigningKey:
    needed = f"{source} must hold an unencrypted RSA key and its certificate, in PEM."
    try:
        key = serialization.load_pem_private_key(pem, password=None)
        certificate = x509.load_pem_x509_certificate(pem)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise ImproperlyConfigured(needed) from None
    if not isinstance(key, rsa.RSAPrivateKey) or certificate.public_key() != key.public_key():
        raise ImproperlyConfigured(needed)
    return SigningKey(key, certificate)


def _from_home() -> bytes:
    with settings.HOME.locked(FILE_NAME) as file:
        file.seek(0)
        pem = file.read()
        if not pem:
            pem = _generate()
            file.write(pem)
        return pem.encode()


def _generate() -> str:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Tieline")])
    # A day early, for a client whose clock is behind.
    start = market_time.now() - timedelta(days=1)
    certificate = x509.CertificateBuilder(
        issuer_name=name,
        subject_name=name,
        public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
        not_valid_before=start,
        not_valid_after=start + LIFETIME,
    ).sign(key, hashes.SHA256())
    private = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return (private + certificate.public_bytes(serialization.Encoding.PEM)).decode()
