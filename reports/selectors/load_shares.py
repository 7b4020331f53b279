"""Load Ratio Shares (6.6.2) and Ancillary Service Obligations (4.2.1.2).

A QSE sees only its own.
"""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from accounts.models import Organisation, User
from core import market_time, text
from core.exact import from_scaled
from core.rulebook.catalog import NPRR1008, NPRR1030
from core.rulebook.services import Rulebook
from core.tables.data import DataTable
from metering.packing.codec import GAP
from metering.rules.determinants import AS_PLAN
from metering.selectors.snapshot import Snapshot
from reports.permissions import READ_SHARES
from reports.selectors.definition import Option, Report, Result, days_from_today
from settlement.charges.load_ratio_shares import obligations
from settlement.inputs import loads
from settlement.inputs.day import Basis
from settlement.models import RunDay


def _codes(qses: Iterable[int], user: User) -> dict[int, str]:
    shown = [qse for qse in qses if user.is_ercot or qse == user.organisation_id]
    return dict(Organisation.objects.filter(pk__in=shown).values_list("id", "code"))


def _share(ratio: Fraction) -> Decimal:
    return from_scaled(round(ratio * 10**9), 9)


def _by_period(
    load: loads.DayOfLoad, day: date, step: int, codes: dict[int, str]
) -> list[list[object]]:
    return [
        [market_time.interval_start(day, n * step), codes[qse], shares and _share(shares[row])]
        for n, shares in enumerate(load.shares(step))
        for row, qse in enumerate(load.net)
        if qse in codes
    ]


def shares(day: date, *, user: User, now: datetime) -> Result:
    snapshot = Snapshot.now()
    month = market_time.month_start(day)
    load = loads.day_of_load(snapshot, day)
    monthly = loads.monthly_shares(
        snapshot, month, apart_from_exports=Rulebook().on(day).in_force(NPRR1030)
    )
    codes = _codes({*load.net, *monthly.qses}, user)
    of_month = zip(monthly.qses, monthly.peak_shares, monthly.export_shares, strict=True)
    notes = []
    if not load.is_complete:
        notes.append("RTAML is missing for some or all of this day, so its shares are provisional.")
    if monthly.incomplete_days:
        notes.append(
            "The month's shares are provisional: "
            f"RTAML is incomplete on {len(monthly.incomplete_days)} of its days."
        )
    return Result(
        [
            DataTable("By hour", ["Hour start", "QSE", "HLRS"], _by_period(load, day, 4, codes)),
            DataTable(
                "By Settlement Interval",
                ["Interval start", "QSE", "LRS"],
                _by_period(load, day, 1, codes),
            ),
            DataTable(
                f"For {month:%B %Y}",
                ["QSE", "MLRS", "DCMLRS"],
                [
                    [codes[qse], _share(peak), _share(tie)]
                    for qse, peak, tie in of_month
                    if qse in codes
                ],
            ),
        ],
        notes,
    )


def service_obligations(day: date, *, user: User, now: datetime) -> Result:
    columns = ["Hour start", "QSE", "Service", "HLRS", "Obligation, MW"]
    same_weekday = RunDay.objects.exclude(version=None).filter(
        operating_day__lt=day, operating_day__iso_week_day=day.isoweekday()
    )
    initial = same_weekday.order_by("-operating_day", "version").first()
    plans = sorted(Snapshot.now().read([AS_PLAN.name], day), key=lambda plan: plan.subject)
    if not (initial and plans):
        reason = (
            f"No earlier {day:%A} has been settled."
            if plans
            else "No Ancillary Service Plan is stored for this day."
        )
        return Result([DataTable("Obligations", columns, [])], [reason])
    load = loads.day_of_load(Basis(**initial.basis).snapshot, initial.operating_day)
    by_clock = dict(zip(_clock_hours(initial.operating_day), load.shares(4), strict=False))
    codes = _codes(load.net, user)
    nprr1008 = Rulebook().on(day).in_force(NPRR1008)
    rows = []
    lacking = 0
    for n, (hour, repeated) in enumerate(_clock_hours(day)):
        # An hour that the earlier day lacks, because the clocks changed, takes the one before it.
        stand_ins = [(hour, repeated), (hour, False), (hour - 1, False)]
        ratios = next((by_clock[key] for key in stand_ins if key in by_clock), None)
        for plan in plans:
            if not ratios or (quantity := int(plan.units[n])) == GAP:
                lacking += 1
                continue
            parts = zip(
                load.net, ratios, obligations(quantity, ratios, nprr1008=nprr1008), strict=True
            )
            start = market_time.interval_start(day, 4 * n)
            rows += [
                [start, codes[qse], plan.subject, _share(ratio), from_scaled(part, AS_PLAN.places)]
                for qse, ratio, part in parts
                if qse in codes
            ]
    notes = [
        f"The shares are those of the first settlement of {initial.operating_day}, "
        f"the latest {day:%A} settled (4.2.1.2(1))."
    ]
    if lacking:
        hours = text.count(lacking, "service hour")
        notes.append(f"The table leaves out {hours} with no plan or no Load.")
    return Result([DataTable("Obligations", columns, rows)], notes)


def _clock_hours(day: date) -> list[tuple[int, bool]]:
    names = (
        market_time.interval_name(market_time.interval_start(day, n))
        for n in range(0, market_time.interval_count(day), 4)
    )
    return [(name.hour_ending, name.repeated) for name in names]


SHARES = Report(
    "load-ratio-shares",
    "Load Ratio Shares",
    "6.6.2",
    "Each QSE's part of all Load, with a negative one taken as zero (6.6.2).",
    [Option("day", "day", days_from_today(-1), "yesterday by default")],
    shares,
    READ_SHARES,
)
OBLIGATIONS = Report(
    "service-obligations",
    "Ancillary Service Obligations",
    "4.2.1.2",
    "Each QSE's part of the Ancillary Service Plan, by service and hour (4.2.1.2).",
    [Option("day", "day", days_from_today(1), "tomorrow by default")],
    service_obligations,
    READ_SHARES,
)
