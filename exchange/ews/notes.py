"""The notes of an `OutageUpdate`, and where each kind of note goes in `OSNotes`."""

from datetime import datetime
from xml.etree.ElementTree import Element

from accounts.models import User
from exchange.ews.reading import refusal, text_of
from outages.models import Note, NoteSection

TAGS = {
    NoteSection.REQUESTER: "RequestorNotes",
    NoteSection.REVIEWER: "ReviewerNotes",
    NoteSection.SUPPORTING: "SupportingNotes",
    NoteSection.REMEDIAL_ACTION: "RASPSNotes",
}
# A participant cannot write in ERCOT's section.
SECTIONS = {tag: section for section, tag in TAGS.items() if section != NoteSection.REVIEWER}
MAX_CHARACTERS = 50_000
MAX_NOTES = 100


def read(update: Element, *, actor: User, now: datetime) -> list[Note]:
    """The notes in an update.

    Each has the author that it names, but the company that sent it and the time it came.
    """
    notes = [
        Note(
            at=now,
            author=text_of(note, "createdBy")[:150] or actor.name,
            company=actor.organisation.code,
            section=SECTIONS.get(section.tag, NoteSection.REQUESTER),
            text=text_of(note, "comment"),
        )
        for section in update.findall("OSNotes/*")
        for note in section.findall("Note")
        if text_of(note, "comment")
    ]
    if len(notes) > MAX_NOTES or sum(len(note.text) for note in notes) > MAX_CHARACTERS:
        raise refusal(
            f"Send at most {MAX_NOTES} notes and {MAX_CHARACTERS:,} characters.", "OSNotes"
        )
    return notes
