"""The cost of replacing at fixed intervals, whatever was done in between."""

import math
from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.lives.life_model import LifeModel, mean_duration
from reliabstudy.stats.policies.cost_curve import Curve, age_grid
from reliabstudy.stats.policies.discounting import annuity, present_count, present_counts
from reliabstudy.stats.repairable.renewal_equation import (
    ROUGH,
    Accuracy,
    interpolate,
    renewal_function,
)

# The renewal function is tabulated over these multiples of a late age.
_SPAN = np.geomspace(1e-5, 4, 4096)
_LATE = 0.95
_SHORTEST = 1e-4
_FAR = 1e12


@dataclass(frozen=True, eq=False)
class Failures:
    """The expected failures within any interval up to the last of `grid`."""

    count: Curve
    grid: Floats
    error: float = 0.0


def renewed(model: LifeModel, accuracy: Accuracy, reach: float = 0) -> Failures:
    """Each failure is renewed. Intervals of several lives never pay, unless `reach` asks."""
    ages, late = age_grid(model), float(model.quantile(_LATE))
    times = _SPAN * max(late if math.isfinite(late) else float(ages[-1]), reach)
    solved = renewal_function(model, times, accuracy)
    repeats = solved.values - model.failure_probability(times)
    step = math.log(_SPAN[1] / _SPAN[0])

    def count(intervals: Floats) -> Floats:
        positions = np.log(np.clip(intervals, times[0], times[-1]) / times[0]) / step
        later = np.where(intervals < times[0], 0, interpolate(repeats, positions))
        return np.asarray(model.failure_probability(intervals) + later)

    return Failures(count, np.union1d(ages[ages < times[-1]], times[15::16]), solved.error)


def patched(model: LifeModel) -> Failures:
    """Each failure is repaired minimally, so that the age runs on."""
    ages = age_grid(model)
    with np.errstate(over="ignore"):
        grid = np.r_[ages, ages[-1] * np.geomspace(1.05, _FAR, 300)]
        return Failures(model.cumulative_hazard, grid[model.cumulative_hazard(grid) < 1e100])


def cost_rate(failures: Failures, planned: float, unplanned: float, discount: float) -> Curve:
    """The steady cost per time unit with the same present value, at each interval."""
    worth = present_count(failures.count, discount, failures.grid)

    def rate(intervals: Floats) -> Floats:
        cycle = planned * np.exp(-discount * intervals) + unplanned * worth(intervals)
        return np.asarray(cycle / annuity(intervals, discount))

    return rate


def failure_rate_if_renewed(model: LifeModel, discount: float) -> float:
    """The failures per time unit with no planned work, in the same steady terms."""
    if not discount:
        return 1 / mean_duration(model)
    first = present_count(model.failure_probability, discount, age_grid(model))
    worth = float(first(np.array([50 / discount]))[0])
    return discount * worth / (1 - worth)


def failure_rate_if_patched(failures: Failures, discount: float) -> float:
    """The same under minimal repair. Undiscounted, it is infinite if the hazard keeps rising."""
    if discount:
        return float(cost_rate(failures, 0, 1, discount)(np.array([200 / discount]))[0])
    ends = failures.grid[-1] * np.array([0.1, 1])
    before, last = failures.count(ends) / ends
    return math.inf if last > before * (1 + 1e-6) else 0.0 if last < before * 0.999 else float(last)


@quietly
def drawn_rates(
    draws: Draws, renews: bool, prices: tuple[float, float], discount: float, interval: float
) -> tuple[Floats, Floats, Floats]:
    """Under each draw: the best interval, the cost rate at this `interval`, and that of never."""
    planned, unplanned = prices
    times = np.union1d(draws.ages, [interval] if interval < math.inf else [])
    late = np.full((len(draws), 1), times[-1])
    if renews:
        late = _SPAN[-1] * draws.quantile([_LATE])
        times = times[
            (times <= np.quantile(late, 0.95, method="lower"))
            | (times <= interval) & (interval < math.inf)
        ]
        times = times[times >= min(_SHORTEST * np.median(late), interval, times[-1])]
        solved = renewal_function(draws, times, ROUGH)
        counts, never = solved.values, unplanned * _drawn_renewal_rate(draws, discount)
    else:
        counts = draws.cumulative_hazard(times)
    worth = unplanned * present_counts(counts, times, discount)
    rates = (planned * np.exp(-discount * times) + worth) / annuity(times, discount)
    if not renews:
        rising = not discount and counts[:, -1] / times[-1] > counts[:, -2] / times[-2] * (1 + 1e-6)
        never = np.where(rising, np.inf, worth[:, -1] / annuity(times[-1], discount))
    open_to = np.where(times <= late, rates, np.inf)
    pays = open_to.min(axis=1) < never * (1 - (solved.error if renews else 1e-9))
    at = rates[:, np.searchsorted(times, interval)] if interval < math.inf else never
    return np.where(pays, times[open_to.argmin(axis=1)], np.inf), at, never


def _drawn_renewal_rate(draws: Draws, discount: float) -> Floats:
    if not discount:
        return 1 / draws.mean()
    worth = present_counts(draws.failure_probability(draws.ages), draws.ages, discount)[:, -1]
    return np.asarray(discount * worth / (1 - worth))
