"""Where each point is heading, given its own readings and those of all the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special

from reliabstudy.stats.arrays import Flags, Floats, Integers, quietly
from reliabstudy.stats.degradation import mixed
from reliabstudy.stats.degradation.mixed import Likelihood, Lines
from reliabstudy.stats.degradation.series import Series

_CELLS, _FEWEST_DRAWS, _MOST_DRAWS = 200_000, 8, 96
_EXPONENTS, _EXPONENTS_DRAWN = (0.15, 4.0), 8
_SOONEST, FURTHEST, _BISECTIONS = 1e-4, 1e3, 14
"""A crossing is looked for between these multiples of the time that the readings span."""
_FLAT = 1e8


@dataclass(frozen=True, eq=False)
class Paths:
    """Loss = `level` + `slope` x, where x = (age / `span`) ** `exponent`, less its `centre`.

    Each row is one equally likely population, in which each point's line is normal. A point's
    age counts from its `origin`.
    """

    level: Floats
    slope: Floats
    variances: Floats
    """Of the level, of both, and of the slope."""
    exponent: Floats
    centre: Floats
    origin: Floats
    span: float

    def take(self, points: Integers) -> "Paths":
        return replace(
            self,
            level=self.level[:, points],
            slope=self.slope[:, points],
            variances=self.variances[..., points],
            origin=self.origin[points],
        )

    def at(self, time: Floats | float) -> tuple[Floats, Floats]:
        """The mean and the standard deviation of the true loss."""
        x = np.maximum(time - self.origin, 0) / self.span
        x = (x if (self.exponent == 1).all() else x**self.exponent) - self.centre
        level, both, slope = self.variances
        return self.level + self.slope * x, np.sqrt(
            np.maximum(level + x * (2 * both + x * slope), 1e-300)
        )

    def beyond(self, limit: Floats, time: Floats | float) -> Floats:
        """In standard deviations."""
        mean, deviation = self.at(time)
        return (mean - limit) / deviation

    def chance(self, limit: Floats, time: Floats | float) -> Floats:
        return np.asarray(special.ndtr(self.beyond(limit, time)).mean(axis=0))

    def chance_of_any(self, limit: Floats, time: float) -> float:
        return float(-np.expm1(special.log_ndtr(-self.beyond(limit, time)).sum(axis=1)).mean())

    @quietly
    def crossing(self, limit: Floats, start: Floats, level: float) -> Floats:
        """The time after each `start` at which the chance of being past the limit is `level`."""
        ends = np.log(self.span * np.array([_SOONEST, FURTHEST]))
        low, high = np.repeat(ends[:, None], len(limit), axis=1)
        under, over = (self.chance(limit, start + np.exp(each)) - level for each in (low, high))
        now, never = under >= 0, over < 0
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            gap = self.chance(limit, start + np.exp(middle)) - level
            low, under = np.where(gap < 0, (middle, gap), (low, under))
            high, over = np.where(gap < 0, (high, over), (middle, gap))
        found = np.exp(low + (high - low) * under / (under - over))
        return np.where(now, 0, np.where(never, np.inf, found))

    def rates(self, time: Floats) -> Floats:
        """Each point's expected rate of loss."""
        age = np.maximum((time - self.origin) / self.span, _SOONEST)
        return np.asarray(
            (self.slope * self.exponent * age ** (self.exponent - 1)).mean(axis=0) / self.span
        )


@dataclass(frozen=True, eq=False)
class Pooled:
    """`fresh` is one more point, of which nothing has been read. Its age counts from zero."""

    paths: Paths
    fresh: Paths
    exponent: float
    rate: float
    rate_spread: float
    noise: float
    drawn_rates: Floats


@dataclass(frozen=True, eq=False)
class Survey:
    """Each point of the `series` has its `origin`. Only the `trusted` shape the population.

    Those that stand `alone` keep their own line, and borrow nothing but the noise. The line of
    one that has `turned` is that of its last two readings.
    """

    series: Series
    origin: Floats
    trusted: Flags
    alone: Flags
    noise: float | None
    turned: Flags

    @property
    def ages(self) -> Floats:
        return np.maximum(self.series.time - self.origin[self.series.owner], 0)

    def _abscissa(self, exponent: float) -> tuple[Floats, float]:
        x = (self.ages / self.ages.max()) ** exponent
        return x - x.mean(), float(x.mean())

    def _likelihood(self, exponent: float) -> Likelihood:
        used = self.trusted[self.series.owner]
        owner = np.unique(self.series.owner[used], return_inverse=True)[1]
        x = self._abscissa(exponent)[0]
        return Likelihood(owner, x[used], self.series.loss[used], self.noise)

    def _exponents(self) -> tuple[float, Floats]:
        """That of highest likelihood, and equally likely ones from the curvature there."""

        def deviance(log: float) -> float:
            return float(self._likelihood(np.exp(log)).estimate()[0].deviance[0])

        bounds, step = np.log(_EXPONENTS), 0.05
        best = optimize.minimize_scalar(deviance, bounds=tuple(bounds), options={"xatol": 1e-3})
        curvature = (deviance(best.x + step) + deviance(best.x - step) - 2 * best.fun) / step**2
        scores = special.ndtri((np.arange(_EXPONENTS_DRAWN) + 0.5) / _EXPONENTS_DRAWN)
        logs = best.x + np.sqrt(2 / max(curvature, 2)) * scores / scores.std()
        return float(np.exp(best.x)), np.exp(logs.clip(*bounds))

    def pool(self, exponent: float | None, rng: np.random.Generator) -> Pooled:
        """With the exponent estimated, where it is None. Rates are those at the usual last age."""
        exponent, drawn = (
            self._exponents() if exponent is None else (exponent, np.array([exponent]))
        )
        count = int(np.clip(_CELLS // len(self.origin), _FEWEST_DRAWS, _MOST_DRAWS)) // len(drawn)
        fits = {each: self._likelihood(each) for each in (exponent, *drawn)}
        estimates = {each: fit.estimate() for each, fit in fits.items()}
        posteriors = [
            fits[each].posterior(estimates[each][1], max(count, 4), rng) for each in drawn
        ]
        fresh, paths = (
            _stacked([build(lines, each) for lines, each in zip(posteriors, drawn, strict=True)])
            for build in (self._fresh, self._paths)
        )
        span, best = float(self.ages.max()), estimates[exponent][0]
        age = max(float(np.median(self.ages[self.series.last])) / span, _SOONEST)
        factor, noise = exponent * age ** (exponent - 1) / span, float(best.noise[0])
        return Pooled(
            paths,
            fresh,
            exponent,
            float(best.mean[1, 0]) * factor,
            float(np.sqrt(best.spread[1, 1, 0])) * noise * factor,
            noise,
            np.ravel(fresh.slope * fresh.exponent * age ** (fresh.exponent - 1) / span),
        )

    def _paths(self, lines: Lines, exponent: float) -> Paths:
        x, _ = self._abscissa(exponent)
        series = self.series
        used = np.arange(len(x)) >= series.last[series.owner] - 1
        used |= ~self.turned[series.owner]
        design, moments = mixed.point_sums(series.owner[used], x[used], series.loss[used])
        design, moments, mean = design[:, :, None], moments[:, None], lines.mean[..., None]
        spread = np.where(self.alone, _FLAT * np.eye(2)[..., None, None], lines.spread[..., None])
        weight = mixed.times(spread, mixed.shrinkage(design, spread)[0])
        line = mean + mixed.applied(weight, moments - mixed.applied(design, mean))
        return self._assembled(line, weight * lines.noise[:, None] ** 2, exponent, self.origin)

    def _fresh(self, lines: Lines, exponent: float) -> Paths:
        spread = (lines.spread * lines.noise**2)[..., None]
        return self._assembled(lines.mean[..., None], spread, exponent, np.zeros(1))

    def _assembled(
        self, line: Floats, covariance: Floats, exponent: float, origin: Floats
    ) -> Paths:
        each = np.ones((line.shape[1], 1))
        return Paths(
            line[0],
            line[1],
            covariance[[0, 0, 1], [0, 1, 1]],
            exponent * each,
            self._abscissa(exponent)[1] * each,
            origin,
            float(self.ages.max()),
        )


def _stacked(parts: Sequence[Paths]) -> Paths:
    names = ("level", "slope", "variances", "exponent", "centre")
    rows: dict[str, Any] = {
        name: np.concatenate([getattr(each, name) for each in parts], axis=-2) for name in names
    }
    return replace(parts[0], **rows)
