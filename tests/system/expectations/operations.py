"""Real-Time operations, and the reports that span apps."""

from tests.system.expectations.roles import (
    APPROVED,
    INVOLVED,
    REGISTRANTS,
    STAFF,
    WRITERS,
    each,
    kept,
    reports,
    steps,
)

INSTRUCTION = ("instruction-", "api-dispatch-instructions-")
SCORED = APPROVED - {"dsp", "tsp"}
ROUTES = {
    **reports("audit-log total-capacity", STAFF),
    **reports("telemetry resource-telemetry", APPROVED - {"dsp"}),
    **reports(
        "performance gredp gredp-intervals gredp-interval rrs-performance frequency-response "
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
