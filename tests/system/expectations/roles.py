"""The sets of roles, and short ways to list routes."""

STAFF = {"registrar", "coordinator", "operator", "settlement"}
WRITERS = {"entity", "admin"}
OWNERS = WRITERS | {"viewer"}
APPROVED = STAFF | OWNERS | {"qse", "tsp", "dsp", "rival"}
SIGNED_IN = APPROVED | {"applicant"}
PUBLIC = SIGNED_IN | {"anonymous"}
INVOLVED = STAFF | OWNERS | {"qse", "tsp"}
REGISTRANTS = WRITERS | {"rival"}
REQUESTERS = WRITERS | {"qse", "tsp"}
SETTLED = {"settlement", "qse", "rival"} | OWNERS


def each(names, who, record=None):
    return dict.fromkeys(names.split(), (who, record))


def steps(prefix, names, who, record):
    return {f"{side}{name}": (who, record) for name in names.split() for side in prefix}


def kept(page, endpoint, readers, writers):
    """The routes of a record that its owner edits."""
    reading = each(f"{page} api-{endpoint}-detail api-{endpoint}-history", readers, page)
    return reading | each(f"{page}-edit api-{endpoint}-detail:PATCH", writers, page)


def reports(names, who):
    return {
        route: (who, None)
        for name in names.split()
        for route in (f"report-{name}", f"api-reports-{name}-list")
    }
