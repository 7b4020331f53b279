"""The forms of operations."""

from core.web.forms import Section

INSTRUCTION_SECTIONS = (
    Section(
        "What",
        [
            "resource",
            "element",
            "action",
            "detail",
            "current_state",
            "target_mw",
            "target_state",
            "stays_on_line",
            "information",
        ],
    ),
    Section("When", ["begin_at", "complete_by", "is_verbal"]),
    Section(
        "The call",
        ["notified_at", "receiving_operator", "repeat_back"],
        when=("is_verbal", ["true"]),
    ),
    Section(
        "Justification, where the Protocols require one",
        [
            "test_exception",
            "remedies_exhausted",
            "is_imminent_threat",
            "is_only_relief",
            "lsl_mw",
            "replaces",
        ],
    ),
)

EVENT_SECTIONS = (
    Section("What happened", ["kind", "began_at", "ended_at", "description", "is_void"]),
    Section(
        "Who is affected",
        ["qse", "resource", "mw", "load_mw"],
        "Abnormal operations logged for a QSE excuse every one of its Resources. To excuse only "
        "its DSR Portfolio, choose the recalculation as the kind.",
    ),
)

EXEMPTION_SECTIONS = (
    Section(
        "The attestation",
        ["resource", "agreement_signed_on", "explanation"],
        "For a wind generator whose Standard Generation Interconnection Agreement (SGIA) "
        "was executed by January 1, 2010 (8.5.1.3).",
    ),
)

FREQUENCY_EVENT_SECTIONS = (Section("The event", ["began_at", "mw_change", "description"]),)
