"""Reads EMAIL_URL."""

from typing import Any
from urllib.parse import unquote, urlsplit

from tieline.home import StartupError

# smtp+tls keeps port 25, which installations of the first release may rely on.
PORTS = {"smtp": 25, "smtp+tls": 25, "smtps": 465}


def from_url(url: str) -> dict[str, Any]:
    """Django's settings. A scheme that is not known is refused, as it would turn TLS off."""
    server = urlsplit(url)
    try:
        port = server.port or PORTS.get(server.scheme)
    except ValueError:
        port = None
    if server.scheme not in PORTS or not (server.hostname and port):
        raise StartupError(
            "EMAIL_URL must look like smtps://user:password@host:port. "
            "Its scheme is smtps, smtp+tls (STARTTLS) or smtp (no encryption)."
        )
    return {
        "EMAIL_HOST": server.hostname,
        "EMAIL_PORT": port,
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_TLS": server.scheme == "smtp+tls",
        "EMAIL_USE_SSL": server.scheme == "smtps",
        "EMAIL_TIMEOUT": 30,
    }
