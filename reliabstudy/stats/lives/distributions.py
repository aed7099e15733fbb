"""The parametric life distributions, each little more than its cumulative hazard."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.lives.parametric import Parametric

# Past this cumulative hazard a survival underflows, and asymptotic forms take over.
_FAR_TAIL = 600.0


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _ages(values: ArrayLike) -> Floats:
    return np.maximum(_floats(values), 0)


def normal_hazard(z: Floats) -> Floats:
    return _floats(np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2)))


@dataclass(frozen=True)
class Weibull(Parametric):
    shape: float
    scale: float
    label = "Weibull"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        if np.ndim(self.shape) > np.ndim(age):  # many draws share the ages' logarithms
            return _floats(np.exp(self.shape * (np.log(_ages(age)) - np.log(self.scale))))
        return _floats((_ages(age) / self.scale) ** self.shape)

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        return _floats(self.shape * (_ages(age) / self.scale) ** (self.shape - 1) / self.scale)

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return _floats(self.scale * cumulative_hazard ** (1 / self.shape))

    def means(self) -> Floats:
        return _floats(self.scale * special.gamma(1 + 1 / self.shape))

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        spent, power = self.cumulative_hazard(age), 1 / self.shape
        near = self.means() * special.gammaincc(power, spent) * np.exp(spent)
        near = np.where(spent < 1e-16, self.means() - _ages(age), near)
        return np.where(spent < _FAR_TAIL, near, (1 + (power - 1) / spent) / self.hazard(age))

    @quietly
    def restricted_mean(self, age: ArrayLike) -> Floats:
        if np.isfinite(self.scale) and not np.isfinite(self.means()):
            return super().restricted_mean(age)
        spent = self.cumulative_hazard(age)
        served = self.means() * special.gammainc(1 / self.shape, spent)
        return np.where(spent < 1e-16, _ages(age), served)


@dataclass(frozen=True)
class ShiftedWeibull(Parametric):
    """A Weibull life that starts after a failure-free `threshold`."""

    shape: float
    scale: float
    threshold: float
    label = "Three-parameter Weibull"

    @property
    def _beyond(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self._beyond.cumulative_hazard(_floats(age) - self.threshold)

    def hazard(self, age: ArrayLike) -> Floats:
        past = _floats(age) - self.threshold
        return np.where(past < 0, 0.0, self._beyond.hazard(past))

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return self.threshold + self._beyond.age_at(cumulative_hazard)

    def means(self) -> Floats:
        return self.threshold + self._beyond.means()

    def remaining_life(self, age: ArrayLike) -> Floats:
        past = _floats(age) - self.threshold
        return self._beyond.remaining_life(past) + _ages(-past)

    def restricted_mean(self, age: ArrayLike) -> Floats:
        past = _floats(age) - self.threshold
        return np.minimum(_ages(age), self.threshold) + self._beyond.restricted_mean(past)


@dataclass(frozen=True)
class Exponential(Parametric):
    rate: float
    label = "Exponential"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.where(self.rate == 0, 0.0, self.rate * _ages(age))

    def hazard(self, age: ArrayLike) -> Floats:
        return self.rate + np.zeros_like(_ages(age))

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return np.where(cumulative_hazard == 0, 0.0, cumulative_hazard / self.rate)

    def means(self) -> Floats:
        return 1 / _floats(self.rate)

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        return 1 / self.hazard(age)

    @quietly
    def restricted_mean(self, age: ArrayLike) -> Floats:
        return np.where(self.rate == 0, _ages(age), self.failure_probability(age) / self.rate)


@dataclass(frozen=True)
class Lognormal(Parametric):
    mu: float
    sigma: float
    label = "Lognormal"

    def _z(self, age: ArrayLike) -> Floats:
        return (np.log(_ages(age)) - self.mu) / self.sigma

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return _floats(0 - special.log_ndtr(-self._z(age)))

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        ages = _ages(age)
        rate = normal_hazard(self._z(ages)) / (self.sigma * ages)
        return np.where((ages > 0) & np.isfinite(ages), rate, 0.0)

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return _floats(np.exp(self.mu - self.sigma * special.ndtri_exp(-cumulative_hazard)))

    def means(self) -> Floats:
        return _floats(np.exp(self.mu + np.square(self.sigma) / 2))

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        z = self._z(age)
        share = np.exp(special.log_ndtr(self.sigma - z) - special.log_ndtr(-z))
        return _floats(self.means() * share - _ages(age))


@dataclass(frozen=True)
class Normal(Parametric):
    mu: float
    sigma: float
    label = "Normal"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return _floats(0 - special.log_ndtr((self.mu - _floats(age)) / self.sigma))

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        return normal_hazard((_floats(age) - self.mu) / self.sigma) / self.sigma

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return _floats(self.mu - self.sigma * special.ndtri_exp(-cumulative_hazard))

    def means(self) -> Floats:
        return _floats(self.mu)

    def remaining_life(self, age: ArrayLike) -> Floats:
        return self.sigma**2 * self.hazard(age) + self.mu - _floats(age)


@dataclass(frozen=True)
class SmallestExtremeValue(Parametric):
    mu: float
    sigma: float
    label = "Smallest extreme value"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.exp((_floats(age) - self.mu) / self.sigma)

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        return self.cumulative_hazard(age) / self.sigma

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return self.mu + self.sigma * np.log(cumulative_hazard)

    def means(self) -> Floats:
        return _floats(self.mu - np.euler_gamma * self.sigma)

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        spent = self.cumulative_hazard(age)
        scaled = np.where(spent < _FAR_TAIL, np.exp(spent) * special.exp1(spent), 1 / (spent + 1))
        return np.where(spent < 1e-16, self.means() - _floats(age), self.sigma * scaled)


@dataclass(frozen=True)
class Loglogistic(Parametric):
    shape: float
    scale: float
    label = "Loglogistic"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return _floats(np.logaddexp(0, self.shape * np.log(_ages(age) / self.scale)))

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        ratio = _ages(age) / self.scale
        return _floats(self.shape / self.scale / (ratio + ratio ** (1 - self.shape)))

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        return _floats(self.scale * np.expm1(cumulative_hazard) ** (1 / self.shape))

    def means(self) -> Floats:
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        alive, power = self.survival(age), 1 / self.shape
        tail = self.means() * special.betainc(1 - power, power, alive) / alive
        tail = np.where(alive > 1 - 1e-9, self.means() - _ages(age), tail)
        return np.where(self.shape > 1, tail, np.inf)


@dataclass(frozen=True)
class Gamma(Parametric):
    shape: float
    scale: float
    label = "Gamma"

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        shape, x = np.broadcast_arrays(self.shape, _ages(age) / self.scale)
        failed = special.gammainc(shape, x)
        spent = np.array(-np.log1p(-failed))
        late = failed > 0.99
        spent[late] = -np.log(special.gammaincc(shape[late], x[late]))
        far = (spent > _FAR_TAIL) & np.isfinite(x)
        shape, x = shape[far], x[far]
        # The start of Legendre's continued fraction for the incomplete gamma function.
        rate = (x + 1 - shape + (shape - 1) / (x + 3 - shape)) / x
        spent[far] = np.log(rate) - self._log_density(shape, x)
        return spent

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        x = _ages(age) / self.scale
        rate = np.exp(self._log_density(self.shape, x) + self.cumulative_hazard(age))
        return np.where(x > 1e9 * (1 + self.shape), 1.0, rate) / self.scale

    @staticmethod
    def _log_density(shape: float | Floats, x: Floats) -> Floats:
        return _floats(special.xlogy(shape - 1, x) - x - special.gammaln(shape))

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        early = special.gammaincinv(self.shape, -np.expm1(-cumulative_hazard))
        if np.all(cumulative_hazard < 10):
            return _floats(self.scale * early)
        late = special.gammainccinv(self.shape, np.exp(-cumulative_hazard))
        return self.scale * np.where(cumulative_hazard < 10, early, late)

    def means(self) -> Floats:
        return _floats(self.shape * self.scale)

    @quietly
    def remaining_life(self, age: ArrayLike) -> Floats:
        ages = _ages(age)
        gained = np.where(ages > 0, ages * self.scale * self.hazard(ages), 0)
        return self.means() - ages + gained
