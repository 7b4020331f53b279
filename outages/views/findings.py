"""A study's findings in groups, for templates/outages/findings.html."""

from collections import defaultdict
from dataclasses import dataclass

from outages.selectors.results import Found, Result

GROUPS_SHOWN = 5


@dataclass(frozen=True)
class Group:
    """The findings of one contingency, or of one kind, that share an hour and their causes."""

    gravest: Found
    others: list[Found]


@dataclass(frozen=True)
class Grouped:
    """The groups that a page shows, and those that it folds away."""

    shown: list[Group]
    folded: list[Group]

    @property
    def findings_folded(self) -> int:
        return sum(1 + len(each.others) for each in self.folded)


def grouped(result: Result | None) -> Grouped:
    """The findings come gravest first, and so do the groups."""
    alike: dict[object, list[Found]] = defaultdict(list)
    for found in result.findings if result else []:
        cause = found.finding.contingency or found.finding.kind
        takes_part = None if found.takes_part is None else tuple(found.takes_part)
        alike[cause, found.hour_start, takes_part, tuple(found.requests)].append(found)
    groups = [Group(gravest, others) for gravest, *others in alike.values()]
    return Grouped(groups[:GROUPS_SHOWN], groups[GROUPS_SHOWN:])
