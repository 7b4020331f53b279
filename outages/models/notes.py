"""The notes that the requester and ERCOT add to an Outage."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Self

from core import market_time
from core.choices import Choice


class NoteSection(Choice):
    """The four kinds of note in ERCOT's Outage Scheduler."""

    REQUESTER = "requester", "Requester's note"
    REVIEWER = "reviewer", "ERCOT's note"
    SUPPORTING = "supporting", "Supporting information"
    REMEDIAL_ACTION = "remedial_action", "Remedial action"


@dataclass(frozen=True)
class Note:
    """One note on an Outage. They are stored as JSON, in `Outage.stored_notes`."""

    at: datetime
    author: str
    company: str
    section: NoteSection
    text: str

    @classmethod
    def from_stored(cls, stored: dict[str, str]) -> Self:
        return cls(
            at=datetime.fromisoformat(stored["at"]),
            author=stored["author"],
            company=stored["company"],
            section=NoteSection(stored["section"]),
            text=stored["text"],
        )

    def stored(self) -> dict[str, str]:
        return asdict(self) | {"at": market_time.iso(self.at)}
