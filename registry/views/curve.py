"""Lays out a reactive capability curve, which templates/registry/curve.html draws."""

from dataclasses import dataclass

from core import text
from core.web.charts import Tick, round_levels
from registry.models import Registration

LEFT = 56
RIGHT = 430
TOP = 12
BOTTOM = 222


@dataclass(frozen=True)
class Curve:
    """A reactive capability curve, in the coordinates of its drawing."""

    code: str
    outline: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]


def curve_of(unit: Registration) -> Curve | None:
    if len(unit.reactive_curve) < 2:
        return None
    lagging = [(float(point["mw"]), float(point["lagging_mvar"])) for point in unit.reactive_curve]
    leading = [
        (float(point["mw"]), float(point["leading_mvar"]))
        for point in reversed(unit.reactive_curve)
    ]
    across = round_levels(0, max(mw for mw, _ in lagging))
    up = round_levels(min(mvar for _, mvar in leading), max(mvar for _, mvar in lagging))

    def x(mw: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * mw / float(across[-1]), 1)

    def y(mvar: float) -> float:
        return round(TOP + (BOTTOM - TOP) * (float(up[-1]) - mvar) / float(up[-1] - up[0]), 1)

    return Curve(
        unit.code,
        " ".join(f"{x(mw)},{y(mvar)}" for mw, mvar in lagging + leading),
        [Tick(x(float(level)), text.number(level)) for level in across],
        [Tick(y(float(level)), text.number(level)) for level in up],
    )
