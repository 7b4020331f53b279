"""Headings that ERCOT's downloads, its web API and its later editions use for one thing.

Case, spacing and punctuation never matter, so only other words are listed. A column that has one
heading of a group answers to the rest too, after its own.
"""

from collections.abc import Iterable

from core.tables.cells import squash

SAME_HEADINGS = [
    ["Delivery Date", "Operating Day", "Operating Date"],
    ["Repeated Hour Flag", "Repeat Hour Flag", "DST Flag"],
    ["Settlement Point Name", "Settlement Point"],
    ["Telemetered Resource Status", "Tel Res Status"],
    ["High Sustained Limit", "HSL"],
    ["Low Sustained Limit", "LSL"],
    ["High Emergency Limit", "HEL"],
    ["Low Emergency Limit", "LEL"],
    ["Reg Down", "REGDN"],
    ["NSPIN", "Non-Spin"],
]
_GROUPS = {squash(each): list(map(squash, group)) for group in SAME_HEADINGS for each in group}


def spellings_of(headings: Iterable[str]) -> list[str]:
    """The headings squashed, and then their other spellings."""
    own = list(map(squash, headings))
    others = [spelling for heading in own for spelling in _GROUPS.get(heading, ())]
    return list(dict.fromkeys(own + others))
