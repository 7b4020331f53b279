"""Who may use each route, on records that belong to ALPHA and its QSE.

A route is listed as `name: (who, kwargs)`, or `name METHOD: ...` where methods differ.
`kwargs` names the record in `test_permissions.records` that fills the URL.
"""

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


APPLICATION = ("application-", "api-applications-")
INSTRUCTION = ("instruction-", "api-dispatch-instructions-")
SCORED = APPROVED - {"dsp", "tsp"}
OUTAGE = ("outage-", "api-outages-")
REGISTRATION = ("registration-", "api-registrations-")
EXPECTATIONS = {
    **each("health api-page api-schema account_login account_logout account_inactive", PUBLIC),
    **each("search organisations", APPROVED),
    **each("api-organisations-list api-users-list", APPROVED),
    **each("api-organisations-detail", APPROVED, "organisation"),
    **each("api-users-detail", OWNERS, "user"),
    **each("token-revoke", WRITERS, "token"),
    **each("home account_change_password tokens token-new api-users-me", SIGNED_IN),
    **each("notices api-notices-list api-tokens-list api-attachments-list", SIGNED_IN),
    **each("forgotten account_set_password", PUBLIC),
    **each("confirm", PUBLIC, "link"),
    **each("users", APPROVED),
    **each("user api-users-history", OWNERS, "user"),
    **each("user-new api-users-list:POST", {"admin", "rival"}),
    **steps(("user-", "api-users-"), "change-role remove", {"admin"}, "user"),
    **each("api-tokens-revoke", WRITERS, "token"),
    **each("attach", INVOLVED - {"viewer"}, "attachable"),
    **each("api-attachments-list:POST", SIGNED_IN - {"viewer"}),
    **each("attachment api-attachments-detail api-attachments-content", INVOLVED, "attachment"),
    # Files, jobs and the rulebook
    **each("uploads jobs rulebook api-jobs-list api-rules-list", APPROVED),
    **each("api-uploads-list api-rule-changes-list api-holiday-edits-list", APPROVED),
    **each("upload-new api-uploads-list:POST", APPROVED - {"viewer"}),
    **each("upload upload-original api-uploads-detail", OWNERS | {"settlement"}, "upload"),
    **each("api-jobs-detail", OWNERS | STAFF, "job"),
    **each("holiday-edit api-rule-changes-list:POST api-holiday-edits-list:POST", STAFF),
    **each("rule-schedule", {"settlement"}, "rule"),
    # The registry
    **each("resources registrations api-resources-list api-registrations-list", APPROVED),
    **each("api-settlement-points-list", APPROVED),
    **each("api-settlement-points-detail", APPROVED, "point"),
    **each("resource api-resources-detail", INVOLVED, "resource"),
    **each("registration-new api-registrations-list:POST", REGISTRANTS),
    **each(
        "registration api-registrations-detail api-registrations-history", INVOLVED, "registration"
    ),
    **each("registration-edit api-registrations-detail:PATCH", WRITERS, "registration"),
    **steps(REGISTRATION, "approve send-back", {"registrar"}, "registration"),
    **steps(REGISTRATION, "submit cancel", WRITERS, "registration"),
    **each("obligations api-registrations-obligations", REGISTRANTS),
    **each("api-resources-obligations", INVOLVED, "resource"),
    **each(
        "networks resource-tests api-private-use-networks-list api-resource-tests-list", APPROVED
    ),
    **each("network-new api-private-use-networks-list:POST", REGISTRANTS),
    **each("resource-test-new api-resource-tests-list:POST", REGISTRANTS),
    **kept("network", "private-use-networks", STAFF | OWNERS, WRITERS),
    **kept("resource-test", "resource-tests", INVOLVED, WRITERS),
    **steps(("network-", "api-private-use-networks-"), "confirm", WRITERS, "network"),
    **steps(("network-", "api-private-use-networks-"), "review", {"registrar"}, "network"),
    **each("elements api-transmission-elements-list", STAFF | {"tsp"}),
    **each("element-new api-transmission-elements-list:POST", {"tsp"}),
    **kept("element", "transmission-elements", STAFF | {"tsp"}, {"tsp"}),
    **each("dg-sites api-dg-sites-list", STAFF | {"dsp"}),
    **each("dg-site-new", {"dsp", "registrar"}),
    **each("api-dg-sites-list:POST", {"dsp"}),
    **kept("dg-site", "dg-sites", STAFF | {"dsp"}, {"dsp", "registrar"}),
    # Companies
    **each("apply api-applications-list:POST", PUBLIC),
    **each("applications api-applications-list", STAFF | OWNERS | {"rival", "applicant"}),
    **each("application-own", {"admin", "rival", "applicant"}),
    **kept("application", "applications", STAFF | OWNERS, {"admin"}),
    **steps(APPLICATION, "submit", {"admin"}, "application"),
    **steps(APPLICATION, "approve find-complete send-back reject", {"registrar"}, "application"),
    **each("designations api-designations-list", SIGNED_IN),
    **each("designation-new api-designations-list:POST", REGISTRANTS),
    **each(
        "designation api-designations-detail api-designations-history",
        INVOLVED - {"tsp"},
        "designation",
    ),
    **steps(("designation-", "api-designations-"), "acknowledge decline", {"qse"}, "designation"),
    **steps(("designation-", "api-designations-"), "cancel", WRITERS, "designation"),
    # Postings and the DG threshold
    **each("postings dg-threshold api-postings-list api-dg-threshold-list", PUBLIC),
    **each("api-market-notices-list", PUBLIC),
    **each("posting api-postings-detail", STAFF | OWNERS, "posting"),
    **each("api-postings-download", STAFF | OWNERS, "posting file"),
    **each("api-reports-dg-quarter-list", STAFF),
    **each("dg-produce api-reports-dg-quarter-list:POST", {"registrar"}),
    **each("market-notice api-market-notices-detail api-market-notices-history", STAFF, "notice"),
    **steps(("market-notice-", "api-market-notices-"), "issue brief", {"registrar"}, "notice"),
    # Interval data
    **each("series-days api-interval-data-list", APPROVED),
    **each("series-day api-interval-data-detail", INVOLVED - {"tsp"}, "meter"),
    # Outages
    **each("outages api-outages-list api-natures-of-work-list", APPROVED),
    **each("outage-capacity api-reports-outage-capacity-list", APPROVED),
    **each("outage-queue", {"coordinator"}),
    **each("outage-new api-outages-list:POST api-outage-plans-list", REQUESTERS | {"rival"}),
    **each("outage api-outages-detail api-outages-history", INVOLVED, "outage"),
    **each("outage-change api-outages-detail:PATCH", REQUESTERS, "outage"),
    **steps(OUTAGE, "approve reject withdraw", {"coordinator"}, "outage"),
    **steps(OUTAGE, "submit start complete cancel", REQUESTERS, "outage"),
    **steps(OUTAGE, "request-information let-stand", {"coordinator"}, "outage"),
    **steps(OUTAGE, "note", REQUESTERS | {"coordinator"}, "outage"),
    **steps(OUTAGE, "cancel-group", REQUESTERS, "outage"),
    **each("api-outages-margin", INVOLVED, "outage"),
    **each("api-outages-check api-outage-plans-no-changes", REQUESTERS | {"rival"}),
    **each("api-outages-decide nature-new api-natures-of-work-list:POST", {"coordinator"}),
    **each(
        "plan cop-differences api-outage-plans-due api-cop-differences-list", APPROVED - {"dsp"}
    ),
    **each("timeline natures", APPROVED),
    **each("api-batches-list", APPROVED - {"viewer"}),
    **reports("adequacy outage-statistics", APPROVED),
    # Settlement
    **each("runs run-new api-settlement-runs-list", {"settlement"}),
    **each("run api-settlement-runs-detail", {"settlement"}, "run"),
    **each("statements api-statements-list", SETTLED),
    **each("statement api-statements-detail", {"settlement", "qse"}, "statement"),
    **each("api-statements-differences", {"settlement", "qse"}, "statement"),
    **each("explanation api-charge-lines-explanation", {"settlement", "qse"}, "interval"),
    **each("lines api-charge-lines-list", SETTLED),
    **each("line api-charge-lines-detail", {"settlement", "qse"}, "line"),
    **each(
        "what-if api-settlement-runs-what-if corrections api-price-corrections-list", {"settlement"}
    ),
    **steps(("run-", "api-settlement-runs-"), "cancel repeat", {"settlement"}, "run"),
    **each("api-settlement-runs-comparison", {"settlement"}, "run"),
    **each(
        "correction api-price-corrections-detail api-price-corrections-history",
        {"settlement"},
        "correction",
    ),
    **steps(
        ("correction-", "api-price-corrections-"), "uphold reverse", {"settlement"}, "correction"
    ),
    **reports("readiness", {"settlement"}),
    **reports("exceedances", APPROVED),
    **reports("load-ratio-shares service-obligations", {"settlement", "operator", "qse", "rival"}),
    **each("ping socialaccount_login_cancelled socialaccount_connections", PUBLIC),
    **each("metrics", set()),
    **each("mfa_authenticate", PUBLIC),  # The second step of signing in.
    **each("openid_connect_login openid_connect_callback", set(), "provider"),
    # The applicant has no password yet, and nobody has a second factor to see or remove.
    **each("mfa_index", SIGNED_IN),
    **each("account_reauthenticate mfa_reauthenticate", APPROVED),
    **each("mfa_activate_totp mfa_generate_recovery_codes", APPROVED),
    **each("mfa_deactivate_totp mfa_view_recovery_codes mfa_download_recovery_codes", set()),
    **reports("audit-log", STAFF),
    # Total capacity, and other systems
    **reports("total-capacity", STAFF),
    **each("capacity-figures api-capacity-figures-list", STAFF),
    **each("capacity-figure-new api-capacity-figures-list:POST", {"registrar"}),
    **kept("capacity-figure", "capacity-figures", STAFF, {"registrar"}),
    **each("webhook-hosts webhook-host-new api-webhook-hosts-list", {"registrar"}),
    **kept("webhook-host", "webhook-hosts", {"registrar"}, {"registrar"}),
    **each("webhooks webhook-new api-webhooks-list", APPROVED - {"viewer"}),
    **kept("webhook", "webhooks", WRITERS, WRITERS),
    **each("api-webhooks-deliveries", WRITERS, "webhook"),
    **each("feeds feed-new api-feeds-list api-ews-list", APPROVED),
    **kept("feed", "feeds", WRITERS, WRITERS),
    **steps(("feed-", "api-feeds-"), "revoke", WRITERS, "feed"),
    **each("calendar", set(), "guess"),
    # Real-Time operations
    **reports("telemetry resource-telemetry", APPROVED - {"dsp"}),
    **reports(
        "performance gredp-intervals gredp-interval rrs-performance frequency-response "
        "unit-response",
        SCORED,
    ),
    **each("instructions api-dispatch-instructions-list", APPROVED - {"dsp"}),
    **each("instruction-new api-dispatch-instructions-list:POST", {"operator"}),
    **each(
        "instruction api-dispatch-instructions-detail api-dispatch-instructions-history",
        INVOLVED - {"tsp"},
        "instruction",
    ),
    **steps(INSTRUCTION, "acknowledge ask report-conflict decline", {"qse"}, "instruction"),
    **steps(INSTRUCTION, "clarify", {"operator"}, "instruction"),
    **each("frequency-events api-frequency-events-list", APPROVED),
    **each("frequency-event-new api-frequency-events-list:POST", {"operator"}),
    **kept("frequency-event", "frequency-events", STAFF, {"operator"}),
    **each("api-frequency-events-responses", STAFF, "frequency-event"),
    **steps(
        ("frequency-event-", "api-frequency-events-"),
        "confirm dismiss",
        {"operator"},
        "frequency-event",
    ),
    **each("wind-exemptions api-wind-exemptions-list", SCORED),
    **each("wind-exemption-new api-wind-exemptions-list:POST", REGISTRANTS | {"operator"}),
    **kept("wind-exemption", "wind-exemptions", INVOLVED - {"tsp"}, WRITERS | {"operator"}),
    **steps(
        ("wind-exemption-", "api-wind-exemptions-"), "grant refuse", {"operator"}, "wind-exemption"
    ),
    **each("grid-events api-grid-events-list", APPROVED),
    **each("grid-event-new api-grid-events-list:POST", {"operator", "qse", "rival"}),
    **kept("grid-event", "grid-events", INVOLVED, {"operator", "qse"}),
    **steps(("grid-event-", "api-grid-events-"), "end", {"operator", "qse"}, "grid-event"),
}
