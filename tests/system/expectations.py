"""Who may use each route, on records that belong to ALPHA and its QSE.

A route is listed as `name: (who, kwargs)`, or `name METHOD: ...` where methods differ.
`kwargs` names the record in `test_permissions.records` that fills the URL.
"""

STAFF = {"registrar", "coordinator", "operator", "settlement"}
WRITERS = {"entity", "admin"}
OWNERS = WRITERS | {"viewer"}
SIGNED_IN = STAFF | OWNERS | {"qse", "tsp", "dsp", "rival"}
PUBLIC = SIGNED_IN | {"anonymous"}
INVOLVED = STAFF | OWNERS | {"qse", "tsp"}
REGISTRANTS = WRITERS | {"rival"}
REQUESTERS = WRITERS | {"qse", "tsp"}
SETTLED = {"settlement", "qse", "rival"} | OWNERS


def each(names, who, record=None):
    return dict.fromkeys(names.split(), (who, record))


def steps(prefix, names, who, record):
    return {f"{side}{name}": (who, record) for name in names.split() for side in prefix}


OUTAGE = ("outage-", "api-outages-")
REGISTRATION = ("registration-", "api-registrations-")
EXPECTATIONS = {
    **each("health api-page api-schema account_login account_logout account_inactive", PUBLIC),
    **each("home search account_change_password organisations tokens token-new", SIGNED_IN),
    **each("api-organisations-list api-users-list api-users-me", SIGNED_IN),
    **each("api-organisations-detail", SIGNED_IN, "organisation"),
    **each("api-users-detail", OWNERS, "user"),
    **each("token-revoke", WRITERS, "token"),
    # Files, jobs and the rulebook
    **each("uploads jobs rulebook api-jobs-list api-rules-list", SIGNED_IN),
    **each("api-uploads-list api-rule-changes-list api-holiday-edits-list", SIGNED_IN),
    **each("upload-new api-uploads-list:POST", SIGNED_IN - {"viewer"}),
    **each("upload upload-original api-uploads-detail", OWNERS | {"settlement"}, "upload"),
    **each("api-jobs-detail", OWNERS | STAFF, "job"),
    **each("holiday-edit api-rule-changes-list:POST api-holiday-edits-list:POST", STAFF),
    **each("rule-schedule", {"settlement"}, "rule"),
    # The registry
    **each("resources registrations api-resources-list api-registrations-list", SIGNED_IN),
    **each("api-settlement-points-list", SIGNED_IN),
    **each("api-settlement-points-detail", SIGNED_IN, "point"),
    **each("resource api-resources-detail", INVOLVED, "resource"),
    **each("registration-new api-registrations-list:POST", REGISTRANTS),
    **each(
        "registration api-registrations-detail api-registrations-history", INVOLVED, "registration"
    ),
    **each("registration-edit api-registrations-detail:PATCH", WRITERS, "registration"),
    **steps(REGISTRATION, "approve send-back", {"registrar"}, "registration"),
    **steps(REGISTRATION, "submit cancel", WRITERS, "registration"),
    # Interval data
    **each("series-days api-interval-data-list", SIGNED_IN),
    **each("series-day api-interval-data-detail", INVOLVED - {"tsp"}, "meter"),
    # Outages
    **each("outages api-outages-list api-natures-of-work-list", SIGNED_IN),
    **each("outage-capacity api-reports-outage-capacity-list", SIGNED_IN),
    **each("outage-queue", {"coordinator"}),
    **each("outage-new api-outages-list:POST api-outage-plans-list", REQUESTERS | {"rival"}),
    **each("outage api-outages-detail api-outages-history", INVOLVED, "outage"),
    **each("outage-change api-outages-detail:PATCH", REQUESTERS, "outage"),
    **steps(OUTAGE, "approve reject withdraw", {"coordinator"}, "outage"),
    **steps(OUTAGE, "submit start complete cancel", REQUESTERS, "outage"),
    # Settlement
    **each("runs run-new api-settlement-runs-list", {"settlement"}),
    **each("run api-settlement-runs-detail", {"settlement"}, "run"),
    **each("statements api-statements-list", SETTLED),
    **each("statement api-statements-detail", {"settlement", "qse"}, "statement"),
    **each("explanation api-charge-lines-explanation", {"settlement", "qse"}, "line"),
}
