"""Axes made straight: each scale is a transform, with ticks placed in the data's own units.

matplotlib's log axes and minor ticks cost most of a figure's time, so it sees linear axes only.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy import special

from reliabstudy.report.blocks import Axis, Scale
from reliabstudy.report.notation import number
from reliabstudy.stats.arrays import Floats

_TRANSFORMS: Mapping[Scale, Callable[[Floats], Floats]] = {
    "linear": lambda values: values,
    "year": lambda values: values,
    "log": np.log10,
    "weibull": lambda p: np.log(-np.log1p(-p)),
    "normal": special.ndtri,
    "logistic": special.logit,
    "exponential": lambda p: -np.log1p(-p),
    "gumbel": lambda p: -np.log(-np.log(p)),
}
# In order of preference, where there is no room for all.
_PROBABILITIES = (
    *(0.1, 0.5, 0.9, 0.01, 0.99, 0.999),
    *(10.0**-power for power in range(3, 16)),
    *(0.9999, 0.05, 0.2, 0.02, 0.3, 0.7, 0.95, 0.8, 0.005, 0.002, 0.0005, 0.0002, 0.4, 0.6),
)
_MARGIN = 0.04
_FAR = 1e3


@dataclass(frozen=True)
class Ruler:
    """An axis as drawn: all positions are transformed values."""

    axis: Axis
    lower: float
    upper: float
    ticks: Sequence[float]
    labels: Sequence[str]
    fine: Sequence[float] = ()

    def place(self, values: ArrayLike) -> Floats:
        """Positions, with whatever lies far off the axis pulled in to where drawing is safe."""
        reach = _FAR * (self.upper - self.lower)
        return np.clip(straighten(self.axis, values), self.lower - reach, self.upper + reach)


def straighten(axis: Axis, values: ArrayLike) -> Floats:
    with np.errstate(all="ignore"):
        return _TRANSFORMS[axis.scale](np.atleast_1d(np.asarray(values, dtype=np.float64)))


def make_ruler(axis: Axis, shown: Sequence[ArrayLike], most_ticks: int) -> Ruler:
    if axis.categories:
        count = len(axis.categories)
        return Ruler(axis, -0.6, count - 0.4, range(count), axis.categories)
    lower, upper = _limits(axis, shown)
    fine: Sequence[float] = ()
    if axis.scale == "year":
        years = MaxNLocator(most_ticks, steps=[1, 2, 5, 10], integer=True).tick_values(lower, upper)
        whole = [year for year in years if lower <= year <= upper]
        return Ruler(axis, lower, upper, whole, [f"{year:g}" for year in whole])
    if axis.scale == "linear" or (axis.scale == "log" and upper - lower < 0.7):
        ends = (lower, upper) if axis.scale == "linear" else (10**lower, 10**upper)
        values = list(MaxNLocator(most_ticks - 1, steps=[1, 2, 5, 10]).tick_values(*ends))
    elif axis.scale == "log":
        values, fine = _log_ticks(lower, upper, most_ticks)
    else:
        values = _paper_ticks(axis, (upper - lower) / (2 * most_ticks))
    slack = 1e-9 * (upper - lower)
    placed = zip(straighten(axis, values).tolist(), values, strict=True)
    ticks = {at: value for at, value in placed if lower - slack <= at <= upper + slack}
    as_percent = axis.percent or axis.scale not in ("linear", "log")
    labels = [_label(100 * each) + "%" if as_percent else _label(each) for each in ticks.values()]
    if (
        axis.scale == "linear"
        and any("⁻" in each for each in labels)
        and upper >= 1e-3
        and not as_percent
    ):
        labels = [f"{each:.6f}".rstrip("0").rstrip(".") for each in ticks.values()]
    return Ruler(axis, lower, upper, list(ticks), labels, fine)


def _label(value: float) -> str:
    return number(float(value), 8).removeprefix("1×")


def _limits(axis: Axis, shown: Sequence[ArrayLike]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *(straighten(axis, each).ravel() for each in shown)])
    values = values[np.abs(values) < 1e300]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    given = straighten(axis, [math.nan if end is None else end for end in (axis.lower, axis.upper)])
    fixed = np.isfinite(given)
    low, high = np.where(fixed, given, [low, high]).tolist()
    if high - low <= 1e-9 * abs(high):
        middle = high if fixed[1] and not fixed[0] else low
        half = (abs(middle) / 2 if axis.scale == "linear" else 0) or 1.0
        return (middle, middle + 2 * half) if fixed[0] else (middle - half, middle + half)
    margin = _MARGIN * (high - low)
    from_zero = axis.scale in ("linear", "exponential") and low == 0
    return low - (0 if fixed[0] or from_zero else margin), high + (0 if fixed[1] else margin)


def _log_ticks(lower: float, upper: float, most: int) -> tuple[list[float], list[float]]:
    span = upper - lower
    decades = range(max(math.floor(lower), -307), min(math.ceil(upper), 307) + 1)
    multiples = (1, 2, 5) if 3 * span <= most + 1 else (1, 3) if 2 * span <= most else (1,)
    stride = math.ceil(span / most)
    ticks = [each * 10.0**power for power in decades if power % stride == 0 for each in multiples]
    fine = [power + math.log10(each) for power in decades for each in range(2, 10) if span < 7]
    return ticks, fine


def _paper_ticks(axis: Axis, least_gap: float) -> list[float]:
    chosen: dict[float, float] = {}
    for probability, at in zip(_PROBABILITIES, straighten(axis, _PROBABILITIES), strict=True):
        if all(abs(at - other) >= least_gap for other in chosen.values()):
            chosen[probability] = at
    return sorted(chosen)
