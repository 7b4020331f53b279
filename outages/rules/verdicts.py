"""What the network screen may say of an Outage."""

from collections.abc import Collection

from core.choices import Choice
from network.engine.terms import FindingKind


class Verdict(Choice):
    UNSAFE = "unsafe"
    WEAKENS = "weakens", "Weakens grid"
    CLEAR = "clear"
    PARTLY_STUDIED = "partly_studied"
    NOT_STUDIED = "not_studied"
    PENDING = "pending", "Being studied"


VERDICTS = Verdict.choices()
# Classes of `.status`.
TONES = {
    Verdict.UNSAFE: "bad",
    Verdict.WEAKENS: "waiting",
    Verdict.CLEAR: "good",
    Verdict.PARTLY_STUDIED: "waiting",
    Verdict.NOT_STUDIED: "",
    Verdict.PENDING: "live",
}
# Participants read these, so they name nothing in the model and no other Outage.
MEANINGS = {
    Verdict.UNSAFE: "The screen found an overload, an island or a shortage.",
    Verdict.WEAKENS: "The screen found no overload, but a new single point of failure.",
    Verdict.CLEAR: "The screen found no overload, island or new single point of failure.",
    Verdict.PARTLY_STUDIED: "The screen found nothing, but could not study everything.",
    Verdict.NOT_STUDIED: "The screen could not study this.",
    Verdict.PENDING: "The screen has yet to study this as things now stand.",
}
LIMITS = (
    "This is a DC screen with a full N-1. It does not study voltage or stability, so it only "
    "advises, and the coordinator decides."
)


def verdict_of(kinds: Collection[str], *, is_studied: bool, has_gaps: bool) -> Verdict:
    """The screen's verdict. Only a study that left nothing out is ever clear."""
    if any(kind != FindingKind.NEW_SPLIT for kind in kinds):
        return Verdict.UNSAFE
    if kinds:
        return Verdict.WEAKENS
    if not is_studied:
        return Verdict.NOT_STUDIED
    return Verdict.PARTLY_STUDIED if has_gaps else Verdict.CLEAR
