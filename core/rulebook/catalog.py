"""The revisions and parameters that Tieline implements, with the values that they start from."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.access import Permission, Role
from core.market_time import NODAL_MARKET_START


@dataclass(frozen=True, kw_only=True)
class Rule:
    name: str
    title: str
    section: str
    description: str
    kept_by: Role

    @property
    def permission(self) -> Permission:
        return Permission(f"schedule {self.name}", staff=[self.kept_by])


@dataclass(frozen=True, kw_only=True)
class Revision(Rule):
    """A dated switch between two wordings of the Protocols. Its values are 1 and 0."""

    on_from: date | None


@dataclass(frozen=True, kw_only=True)
class Parameter(Rule):
    default: Decimal
    unit: str
    least: Decimal
    most: Decimal
    whole: bool = False


ENERGY_WEIGHTED_PRICE = Revision(
    name="RTSPPEW",
    title="Energy-weighted Load Zone price",
    section="6.6.3.2(2)",
    description="Metered energy is priced at RTSPPEW, as in the 2021 text, and not at RTSPP, as in "
    "the 2010 text. The real date of this change was not found.",
    kept_by=Role.SETTLEMENT,
    on_from=NODAL_MARKET_START,
)
NPRR986 = Revision(
    name="NPRR986",
    title="Storage charging Load",
    section="6.6.3.2(1)(g)",
    description="Non-WSL ESR Charging Load (RTAMLESRNW) is taken out of Adjusted Metered Load.",
    kept_by=Role.SETTLEMENT,
    on_from=date(2021, 4, 1),
)
NPRR917 = Revision(
    name="NPRR917",
    title="Nodal price for Settlement Only Generators",
    section="6.6.3.2(1)(h), 6.6.3.9",
    description="SODGs and SOTGs leave Load Zone settlement unless they have opted out of nodal "
    "pricing. Includes NPRR1052.",
    kept_by=Role.SETTLEMENT,
    on_from=date(2022, 2, 3),
)
OUTAGE_NOTICE_DAYS = Parameter(
    name="OUTAGE_NOTICE_DAYS",
    title="Notice for acceptance by rule",
    section="3.1.6(1)",
    description="An Outage received more than this long before its start is accepted.",
    kept_by=Role.COORDINATOR,
    default=Decimal(8),
    unit="days",
    least=Decimal(1),
    most=Decimal(365),
    whole=True,
)

NPRR1048 = Revision(
    name="NPRR1048",
    title="Adequacy reports by Forecast Zone",
    section="3.2.3",
    description="The short-term adequacy report is given by Forecast Zone, "
    "and adds Ancillary Service "
    "capability, DC Tie Schedules and the available capacity.",
    kept_by=Role.COORDINATOR,
    on_from=date(2021, 6, 1),
)
NPRR1108 = Revision(
    name="NPRR1108",
    title="Approval of every Planned Outage",
    section="3.1.6",
    description="Every Planned Outage of a Resource needs approval, within a daily MW limit.",
    kept_by=Role.COORDINATOR,
    on_from=None,
)
PLANNED_OUTAGE_LIMIT_MW = Parameter(
    name="PLANNED_OUTAGE_LIMIT_MW",
    title="Daily limit on Planned Outages",
    section="3.1.6 (NPRR1108)",
    description="The most that may be out on each day. The default is so high that it never binds.",
    kept_by=Role.COORDINATOR,
    default=Decimal(1_000_000),
    unit="MW",
    least=Decimal(0),
    most=Decimal(1_000_000),
)
IRR_OUTPUT_PERCENT = Parameter(
    name="IRR_OUTPUT_PERCENT",
    title="IRR output with no COP",
    section="3.2.3(1)(i)",
    description="The share of its available HSL that an IRR is expected to give in an hour that "
    "its COP "
    "does not cover. This figure is Tieline's own.",
    kept_by=Role.COORDINATOR,
    default=Decimal(25),
    unit="%",
    least=Decimal(0),
    most=Decimal(100),
    whole=True,
)
NPRR1016 = Revision(
    name="NPRR1016",
    title="Modeling by connection",
    section="3.10.7.2(1)",
    description="Every generator connected at transmission voltage is modeled, whatever its size.",
    kept_by=Role.REGISTRAR,
    on_from=None,
)
DG_THRESHOLD_KW = Parameter(
    name="DG_THRESHOLD_KW",
    title="DG registration threshold",
    section="16.5(2)",
    description="DG above this capacity must register. Issuing a Market Notice schedules a change.",
    kept_by=Role.REGISTRAR,
    default=Decimal(1000),
    unit="kW",
    least=Decimal(50),
    most=Decimal(1000),
    whole=True,
)

RULES: dict[str, Revision | Parameter] = {
    rule.name: rule for rule in list(globals().values()) if isinstance(rule, Revision | Parameter)
}
