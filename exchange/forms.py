"""The forms of the exchange."""

from core.web.forms import Section

FEED_SECTIONS = (Section("The feed", ["name"]),)
WEBHOOK_SECTIONS = (
    Section(
        "The webhook",
        ["url", "message_format", "outages", "registrations", "statements", "is_paused"],
        "Choose at least one kind of event. "
        "Until an ERCOT registrar approves its host, it can only be saved paused.",
    ),
)
HOST_SECTIONS = (
    Section(
        "The host",
        ["origin", "is_approved"],
        "Tieline's workers will call it, so approve no address inside your own network.",
    ),
)
