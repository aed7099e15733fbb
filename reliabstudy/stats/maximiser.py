"""The maximum of any smooth log likelihood, checked to be a true and finite one.

Parameters are taken to be unbounded and of the order of one, so callers use logarithms and
standardised columns. Families of two parameters have a faster path, in `lives.fitting`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from reliabstudy.stats.arrays import Floats, quietly

Jet = tuple[float, Floats, Floats]
"""A log likelihood's value, gradient and Hessian at a point."""
Likelihood = Callable[[Floats], Jet]

_STEP = 1e-4
_LEFT_TO_GAIN = 1e-7
_MOST_ERROR = 100.0
"""On an asymptote the gradient vanishes too, but some parameter is then undetermined."""


@dataclass(frozen=True, eq=False)
class Peak:
    point: Floats
    covariance: Floats
    height: float


def by_differences(values: Callable[[Floats], Floats]) -> Likelihood:
    """For a function that takes many points at once, one on each row, and has no derivatives."""

    def jet(point: Floats) -> Jet:
        size = len(point)
        steps = _STEP * np.eye(size)
        pairs = (steps[:, None] + steps)[np.triu_indices(size, 1)]
        found = values(point + np.vstack([0 * point, steps, -steps, pairs, -pairs]))
        here, ahead, behind, rest = np.split(found, np.cumsum([1, size, size]))
        bends, hessian = ahead + behind - 2 * here, np.zeros((size, size))
        both = rest.reshape(2, -1).sum(axis=0) - 2 * here
        hessian[np.triu_indices(size, 1)] = (
            both - (bends[:, None] + bends)[np.triu_indices(size, 1)]
        )
        hessian = (hessian + hessian.T) / 2 + np.diag(bends)
        return float(here[0]), (ahead - behind) / (2 * _STEP), hessian / _STEP**2

    return jet


@quietly
def climb(likelihood: Likelihood, start: ArrayLike, rounds: int = 100) -> Peak | None:
    """The local maximum above a start, if there is one, by Newton's method in a trust region."""

    from scipy import optimize  # a quarter of a second, which most studies need not wait for

    @lru_cache(maxsize=4)
    def cached(point: bytes) -> Jet:
        value, gradient, hessian = likelihood(np.frombuffer(point))
        if np.isfinite(value + gradient.sum() + hessian.sum()):
            return -value, -gradient, -hessian
        return np.inf, np.zeros(len(gradient)), np.eye(len(gradient))

    def stop(point: Floats) -> None:
        if _left_to_gain(*cached(point.tobytes())[1:]) < _LEFT_TO_GAIN**2:
            raise StopIteration

    point = optimize.minimize(  # type: ignore[call-overload]
        lambda x: cached(x.tobytes())[:2],
        np.asarray(start, dtype=np.float64),
        method="trust-exact",
        jac=True,
        hess=lambda x: cached(x.tobytes())[2],
        callback=stop,
        options={"gtol": 1e-9, "maxiter": rounds},
    ).x
    depth, gradient, information = cached(point.tobytes())
    if np.isinf(depth) or _left_to_gain(gradient, information) > _LEFT_TO_GAIN * max(
        1, abs(depth) / 1e3
    ):
        return None
    return Peak(point, np.asarray(np.linalg.inv(information), dtype=np.float64), -depth)


def _left_to_gain(gradient: Floats, information: Floats) -> float:
    """Infinite unless the curvature is that of a maximum which determines every parameter."""
    sizes, axes = np.linalg.eigh(information)
    return (
        float(np.sum((gradient @ axes) ** 2 / sizes) / 2) if sizes[0] > _MOST_ERROR**-2 else np.inf
    )
