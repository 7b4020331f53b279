"""A break for each rule of the Outage Scheduler, with the tests that must catch it."""

from tests.mutations.breaks import breaks_in

REQUESTS = "tests/outages/test_requests.py::"
RULES = "tests/outages/test_rules.py::"
STARTS = "tests/outages/test_starts.py::"
PAST = "tests/outages/test_past_hours.py::"
LOOPHOLES = "tests/outages/test_loopholes.py::"
DECISIONS = "outages.rules.decisions"
FINDINGS = "outages.rules.findings"

BREAKS = [
    *breaks_in(
        DECISIONS,
        f"{REQUESTS}test_each_decision_cites",
        ("3.1.6(1) more than eight days", "> timedelta(days)", ">= timedelta(days)"),
        (
            "3.1.6(1) on the wall clock",
            "market_time.wall_clock_span(self.received_at, self.start)",
            "self.start - self.received_at",
        ),
        (
            "3.1.6(1) Reliability Resource",
            "request.reliability and request.type",
            "False and request.type",
        ),
        (
            "3.1.6(2)(a) Maintenance",
            'MAINTENANCE:\n        return _accepted(\n            "3.1.6(2)(a)"',
            '():\n        return _accepted(\n            "3.1.6(2)(a)"',
        ),
    ),
    *breaks_in(
        DECISIONS,
        f"{RULES}test_reliability_resources",
        ("3.14.4.1(18) MRA", "== Reliability.MRA", "== Reliability.RMR"),
        ("3.1.6(2)(a) Forced", "request.type != Type.FORCED", "True"),
    ),
    *breaks_in(
        DECISIONS,
        f"{RULES}test_only_a_qualifying",
        ("3.1.6(2)(c)", "if request.is_thermal_host:", "if False:"),
    ),
    *breaks_in(
        DECISIONS,
        f"{RULES}test_deadlines_skip",
        ("five Business Days", "request.received_at, 5)", "request.received_at, 4)"),
    ),
    *breaks_in(
        DECISIONS,
        f"{REQUESTS}test_a_waiting_request",
        ("answer at once", "request.lead_days < 3", "request.lead_days < 2"),
        ("answer by lead", "request.lead_days <= lead", "request.lead_days < lead"),
    ),
    *breaks_in(
        DECISIONS,
        f"{RULES}test_a_transmission_outage",
        (
            "3.1.5 answers",
            "answer_due(request, TRANSMISSION_ANSWERS)",
            "answer_due(request, RESOURCE_ANSWERS)",
        ),
    ),
    *breaks_in(
        DECISIONS,
        f"{RULES}test_under_nprr1108_the_daily",
        ("NPRR1108 nuclear", "if request.is_nuclear:", "if False:"),
    ),
    *breaks_in(
        "outages.selectors.daily_limit",
        f"{RULES}test_under_nprr1108_the_daily",
        ("NPRR1108 limit", "total > limit", "total >= limit"),
    ),
    *breaks_in(
        DECISIONS,
        f"{STARTS}test_eight_days_notice",
        (
            "3.1.6(1) real start",
            "cleared_from = end_of_notice(request.received_at, notice_days)",
            "cleared_from = request.received_at",
        ),
    ),
    *breaks_in(
        FINDINGS,
        f"{RULES}test_a_derate_is_measured",
        ("3.1.4.8 ten percent", "capability_mw / 10", "capability_mw / 11"),
        ("3.1.4.8 ten MW", "Decimal(10))", "Decimal(9))"),
        ("3.1.4.8 48 hours", "duration > timedelta(hours=48)", "duration >= timedelta(hours=48)"),
        ("3.1.4.8 lesser capability", "min(hsl_mw, tested_mw)", "tested_mw"),
    ),
    *breaks_in(
        FINDINGS,
        f"{RULES}test_a_forced_outage_over_two",
        ("3.1.4.6(2)", "> timedelta(hours=2)", ">= timedelta(hours=2)"),
    ),
    *breaks_in(
        FINDINGS,
        f"{RULES}test_a_maintenance_level",
        ("3.1.4.5(3)", "notice > within", "notice >= within"),
    ),
    *breaks_in(
        "outages.rules.checks",
        f"{RULES}test_a_planned_transmission",
        ("3.1.5 notice", "start) < 3", "start) < 2"),
    ),
    *breaks_in(
        "outages.rules.checks",
        f"{REQUESTS}test_every_problem",
        ("3.1.6.2(1)(c)", ">= hsl_mw", "> hsl_mw"),
    ),
    *breaks_in(
        "outages.rules.spans",
        f"{PAST}test_statistics_count",
        (
            "overlaps are never summed",
            "available_mw = available_at(spans, start)",
            "yield from clipped(spans, start, end); available_mw = None",
        ),
    ),
    *breaks_in(
        "outages.selectors.grounds",
        f"{RULES}test_an_opportunity",
        (
            "Opportunity within two days",
            "starts_at__lte=now + OPPORTUNITY_WINDOW",
            "starts_at__lte=now + 2 * OPPORTUNITY_WINDOW",
        ),
    ),
    *breaks_in(
        "outages.selectors.grounds",
        f"{STARTS}test_an_opportunity",
        ("Opportunity no deeper", "available_mw < lowest_mw", "available_mw < 0"),
        ("Opportunity no later", "planned_end > limit", "False"),
        ("Opportunity window no later", "latest_end > limit", "False"),
    ),
    *breaks_in(
        "outages.selectors.grounds",
        f"{STARTS}test_a_withdrawn",
        ("3.1.4.6(1) nothing to extend", "return earlier.status in SCHEDULED and", "return"),
    ),
    *breaks_in(
        "outages.services.actuals",
        f"{STARTS}test_an_rmr_unit",
        ("3.1.4.5(5) Level I only", "asked.type != Type.MAINTENANCE_1", "False"),
    ),
    *breaks_in(
        "outages.selectors.requests",
        f"{STARTS}test_an_active_outage",
        ("latest end", 'values["planned_end"] > outage.window[1]', "False"),
    ),
    *breaks_in(
        "outages.selectors.registrations",
        f"{STARTS}test_a_reliability_contract",
        (
            "contract on any day",
            "market_time.last_day_before(end)",
            "market_time.operating_day(start)",
        ),
    ),
    *breaks_in(
        "outages.selectors.registrations",
        f"{LOOPHOLES}test_nobody_changes",
        ("own days", "if not version.is_run_by(user):", "if False:"),
    ),
    *breaks_in(
        "outages.services.decisions",
        f"{STARTS}test_a_request_cannot",
        ("no approval after the end", "if review.has_run_out(outage, now):", "if False:"),
    ),
    *breaks_in(
        "outages.selectors.causes",
        f"{STARTS}test_a_withdrawal",
        ("3.1.4.5(2) cause", "cause not in possible_causes(outage, now=now)", "False"),
    ),
    *breaks_in(
        "outages.services.alerts",
        f"{PAST}test_only_a_material",
        ("3.1.4.5(2) second look", "if not is_material(forced, now):", "if False:"),
    ),
]
