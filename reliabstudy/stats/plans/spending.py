"""Counts of jobs and failures that are in doubt, and the money that they come to."""

import numpy as np

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.decisions.costs import Orders
from reliabstudy.stats.estimate import Estimate, with_bounds
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.observations.history import History

_KNOTS = 400
_FEWEST_FAILURES = 0.5


def money(counts: Floats, price: float, orders: Orders | None, rng: np.random.Generator) -> Floats:
    """A row for each future. A price from a log scatters by order, and its mean is in doubt."""
    if orders is None or not orders.scatter or not price:
        return counts * price
    shape = (price / orders.scatter) ** 2
    known = shape * orders.count
    means = price * rng.gamma(known, 1 / known, len(counts))
    return np.asarray((rng.gamma(shape * counts).T * means / shape).T)


def logged_rate(history: History, size: int, rng: np.random.Generator) -> Floats:
    """Draws of a constant failure rate. No failure at all counts as half of one."""
    failures = max(history.failures, _FEWEST_FAILURES)
    drawn = rng.gamma(failures, size=size)
    return np.asarray(drawn / drawn.mean() * failures / history.exposure)


def predicted(futures: Floats, confidence: float) -> Estimate:
    return with_bounds(float(futures.mean()), futures, confidence)


def hazard_between(draws: Draws, earlier: History, later: History) -> tuple[Floats, float]:
    """The failures that each draw calls for from one history to the next, and the time left out.

    Each unit is followed through the renewals that it really had. The failures less this sum have
    a mean of zero and a Poisson variance, however the planned work was chosen. Running at an
    unknown age is left out.
    """
    ages, signs, unknown = [], [], 0.0
    for history, sign in ((later, 1), (earlier, -1)):
        work = history.stretches
        known = ~np.isnan(work.age)
        ages += [work.age[known], work.entry[known]]
        signs += [np.full(known.sum(), each) for each in (sign, -sign)]
        unknown += sign * float(work.length[~known].sum())
    age, weight = np.concatenate(ages), np.concatenate(signs)
    age, weight = age[age > 0], weight[age > 0]
    knots = np.unique(age)
    if len(knots) > _KNOTS:
        even = np.geomspace(knots[0], knots[-1], _KNOTS // 2)
        knots = np.union1d(np.quantile(knots, np.linspace(0, 1, _KNOTS // 2)), even)
    if not len(knots):
        return np.zeros(len(draws)), max(unknown, 0)
    below, part = np.divmod(np.interp(age, knots, np.arange(len(knots))), 1)
    places, size = below.astype(np.int64), len(knots) + 1
    shares = np.bincount(places, weight * (1 - part), size) + np.bincount(
        places + 1, weight * part, size
    )
    return np.maximum(draws.cumulative_hazard(knots) @ shares[:-1], 0), max(unknown, 0)
