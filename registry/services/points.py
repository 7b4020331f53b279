"""Settlement Points."""

from collections.abc import Iterable

from registry.models import SettlementPoint
from registry.rules.terms import DC_TIES, LOAD_ZONES, PointType

PREFIXES = {"LZ_": PointType.LOAD_ZONE, "DC_": PointType.DC_TIE, "HB_": PointType.HUB}


def seed() -> None:
    for code in (*LOAD_ZONES, *DC_TIES):
        ensure_point(code)


def ensure_point(code: str, point_type: str | None = None) -> SettlementPoint:
    """The point with this code, created if need be. ERCOT's names tell the type."""
    point_type = point_type or _type_of(code)
    return SettlementPoint.objects.get_or_create(code=code, defaults={"type": point_type})[0]


def ensure_points(codes: Iterable[str]) -> None:
    SettlementPoint.objects.bulk_create(
        (SettlementPoint(code=code, type=_type_of(code)) for code in sorted(codes)),
        ignore_conflicts=True,
    )


def _type_of(code: str) -> PointType:
    return PREFIXES.get(code[:3], PointType.RESOURCE_NODE)
