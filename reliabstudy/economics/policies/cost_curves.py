"""The cost of a policy against its time, kept and drawn."""

import math
from collections.abc import Iterator, Sequence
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
    Points,
    Rule,
    case_figure,
)
from reliabstudy.stats.lives.life_model import typical_life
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
        typical = typical_life(model)
        times = _PLOTTED * (optimum.time if 0 < optimum.time < math.inf else typical)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return cls(times, curve(times), optimum, never)


def cost_curve_figure(caption: str, axis: str, cases: Sequence[Case[Any, Any]]) -> Figure:
    """The first few cases' curves, each with its optimum marked. `axis` names the time on it."""
    cases, units = [case for case in cases if case.values.curve], cases[0].units
    curves: list[CostCurve] = [case.values.curve for case in cases[:FIGURE_SERIES]]
    alone, never = len(curves) == 1, curves[0].never

    def marks(case: Case[Any, Any]) -> Iterator[Mark]:
        curve, best = case.values.curve, case.values.curve.optimum
        yield Line(curve.times, curve.rates, case.name)
        if math.isfinite(best.time):
            yield Points([best.time], [best.cost], case.name, names=[units.time(best.time)] * alone)

    rules = [Rule("y", never, "no planned work")] if alone and 0 < never < math.inf else []
    return case_figure(caption, cases, *_axes(axis, curves), marks, rules)


def _axes(axis: str, curves: Sequence[CostCurve]) -> tuple[Axis, Axis]:
    """Each curve is seen up to three times its least cost."""
    across, up = f"{axis} ({{time}})", "Cost ({money} {per})"
    lows, ends = [], []
    for curve in curves:
        if (shown := curve.rates[np.isfinite(curve.rates) & (curve.rates > 0)]).size:
            lows.append(float(shown.min()))
            ends.append(float(curve.times[curve.rates <= 3 * lows[-1]].max()))
    if not lows:
        return Axis(across), Axis(up)
    wide, tall = (max(each) > _LOG_AXIS_RATIO * min(each) for each in (ends, lows))
    x = Axis(across, "log") if wide else Axis(across, lower=0, upper=max(ends))
    return x, Axis(up, "log" if tall else "linear", min(lows) / 2 if tall else 0, 3 * max(lows))
