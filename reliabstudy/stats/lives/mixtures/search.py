"""The search among a mixture's many local maxima, from many starts and for many samples at once.

A Weibull that narrows on a few failures raises the likelihood without limit, and means nothing.
So a component must account for some failures, and the fewer they are the less steep it may be.
"""

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Flags, Floats, Integers, quietly
from reliabstudy.stats.lives.fitting.likelihood import Sample
from reliabstudy.stats.lives.mixtures.likelihood import DEFECTIVE, TWO, heights

LEAST_FAILURES = 2.5
SHAPE_PER_FAILURE = 4.0
"""A shape may reach this, or that of one Weibull if it is more, times the component's failures."""

_STEEPEST = 100
_SPLITS = (0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92)
_ROUNDS = 70
_SETTLED = 1e-5
_SD_OF_LOG_LIFE = np.pi / 6**0.5


@quietly
def collapsed(points: Floats, failures: Floats, shape: float) -> Flags:
    """Shapes in the points are multiples of `shape`, which is that of one Weibull."""
    steepness = np.exp(points[:, 1::3]) * shape / max(shape, SHAPE_PER_FAILURE)
    own = failures[:, : steepness.shape[1]]
    return np.asarray(~((own >= LEAST_FAILURES) & (steepness <= np.minimum(own, _STEEPEST))).all(1))


@quietly
def starts(sample: Sample, plain: Floats, size: int) -> Floats:
    """By sample and start. `plain` is each sample's one Weibull.

    The failures are split at several ages. Each part starts a component; or the failures near
    that age start a narrow one within the one Weibull.
    """
    rows = len(plain)
    middles = np.where(np.isinf(sample.start), sample.ended.y, (sample.start + sample.ended.y) / 2)
    y, weight = (
        np.hstack([np.broadcast_to(each, (rows, each.shape[1])) for each in pair])
        for pair in ((sample.exact.y, middles), (sample.exact.weight, sample.ended.weight))
    )
    order = np.argsort(y, axis=1)
    y, weight = np.take_along_axis(y, order, 1), np.take_along_axis(weight, order, 1)
    upper = weight.cumsum(axis=1) / weight.sum(axis=1, keepdims=True)
    lower = upper - weight / weight.sum(axis=1, keepdims=True)
    last = np.where(weight > 0, y, -np.inf).max(axis=1)
    failed = -np.expm1(-np.exp(np.exp(plain[:, 1]) * (last - plain[:, 0])))

    def component(low: float, high: float) -> Floats:
        share = (upper.clip(low, high) - lower.clip(low, high)) / (high - low)
        mean = (share * y).sum(axis=1)
        spread = np.sqrt((share * (y - mean[:, None]) ** 2).sum(axis=1)).clip(0.03)
        return np.asarray(np.c_[mean + 0.45 * spread, np.log(_SD_OF_LOG_LIFE / spread)])

    def odds(share: float) -> Floats:
        return np.asarray(special.logit((share * failed).clip(1e-9, 0.97)))

    if size == DEFECTIVE:
        found = [
            np.c_[component(0, 1), odds(1)],
            np.c_[np.add(component(0, 1), [1, -0.3]), odds(2)],
        ]
        return np.stack([*found, np.c_[plain, np.full(rows, 2.0)]], axis=1)
    found = [np.c_[component(0, at), odds(at), component(at, 1)] for at in _SPLITS]
    found += [
        np.c_[component(max(at - 0.15, 0), min(at + 0.15, 1)), odds(0.2), plain] for at in _SPLITS
    ]
    return np.stack(found, axis=1).reshape(rows, -1, TWO)


@quietly
def ascend(sample: Sample, points: Floats, rows: Integers) -> Floats:
    """Near the top above each point, by quasi-Newton (BFGS) steps that all take together."""
    points, size = points.copy(), points.shape[1]
    value, gradient, failures = heights(sample, points, rows)
    inverse = np.eye(size) * 2 / np.maximum(failures.sum(axis=1), 1)[:, None, None]
    stride, live = np.ones(len(points)), np.flatnonzero(np.isfinite(value))
    for _ in range(_ROUNDS):
        step = np.einsum("pij,pj->pi", inverse[live], gradient[live])
        going = stride[live] * (step * gradient[live]).sum(axis=1) > _SETTLED
        live, step = live[going], step[going]
        if not len(live):
            break
        step *= (stride[live] / np.maximum(np.abs(step).max(axis=1), 1))[:, None]
        found = heights(sample, points[live] + step, rows[live])
        better = found.value > value[live]
        stride[live] = np.where(better, np.minimum(3 * stride[live], 1), stride[live] / 4)
        moved, step = live[better], step[better]
        change = gradient[moved] - found.gradient[better]
        points[moved] += step
        value[moved], gradient[moved] = found.value[better], found.gradient[better]
        bend = (step * change).sum(axis=1)[:, None, None]
        turn = np.eye(size) - step[:, :, None] * change[:, None] / bend
        updated = turn @ inverse[moved] @ turn.swapaxes(1, 2)
        updated += step[:, :, None] * step[:, None] / bend
        inverse[moved] = np.where(bend > 1e-12, updated, 2 * inverse[moved])
    return points
