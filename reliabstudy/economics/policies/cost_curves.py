"""The cost of a policy against its time, kept and drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliabstudy.plugin import (
    FIGURE_SERIES,
    Axis,
    Case,
    Figure,
    Floats,
    LifeModel,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
)
from reliabstudy.stats.policies.cost_curve import Curve, Optimum

_PLOTTED = np.geomspace(0.1, 2.5, 161)
_LOG_AXIS_RATIO = 6


@dataclass(frozen=True, eq=False)
class CostCurve:
    """A cost rate around its optimum, kept for the figure."""

    times: Floats
    rates: Floats
    optimum: Optimum
    never: float

    @classmethod
    def around(cls, curve: Curve, optimum: Optimum, never: float, model: LifeModel) -> "CostCurve":
        """Sample the curve near its optimum or, if that is never, near the median life."""
        typical = float(model.quantile(0.5))
        times = _PLOTTED * (optimum.time if 0 < optimum.time < math.inf else typical)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return cls(times, curve(times), optimum, never)


def cost_curve_figure(caption: str, axis: str, cases: Sequence[Case[Any, Any]]) -> Figure:
    """The first few cases' curves, each with its optimum marked. `axis` names the time on it."""
    curves, units = (
        [(each.name, each.values.curve) for each in cases if each.values.curve],
        cases[0].units,
    )
    if len(curves) > FIGURE_SERIES:
        caption += f" (the first {FIGURE_SERIES} of {len(curves):,} cases)"
    marks: list[Mark] = []
    lows, highs, ends = [], [], []
    for name, curve in curves[:FIGURE_SERIES]:
        marks.append(Line(curve.times, curve.rates, name))
        if math.isfinite(curve.optimum.time):
            best = [units.time(curve.optimum.time)] if len(curves) == 1 else []
            marks.append(Points([curve.optimum.time], [curve.optimum.cost], name, names=best))
        if (shown := curve.rates[np.isfinite(curve.rates) & (curve.rates > 0)]).size:
            lows.append(float(shown.min()))
            highs.append(3 * lows[-1])
            ends.append(float(curve.times[curve.rates <= highs[-1]].max()))
    if len(curves) == 1 and 0 < (never := curves[0][1].never) < math.inf:
        marks.append(Rule("y", never, "no planned work"))
    x = Axis(f"{axis} ({units.time_unit})")
    y = Axis(f"Cost ({units.money_unit} per {units.singular})")
    if lows:
        wide, tall = (max(each) > _LOG_AXIS_RATIO * min(each) for each in (ends, lows))
        x = Axis(x.label, "log") if wide else Axis(x.label, lower=0, upper=max(ends))
        y = Axis(y.label, "log" if tall else "linear", min(lows) / 2 if tall else 0, max(highs))
    return Figure(caption, [Panel(x, y, marks)])
