"""A belief in a few numbers, and as curves to draw."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.estimate import Estimate
from reliabstudy.stats.rates.beliefs import Z_95, Belief, BetaBelief, GammaBelief, is_proper

_SCORES = np.linspace(-3.3, 3.3, 121)


@dataclass(frozen=True)
class EquivalentLognormal:
    mean: float
    error_factor: float


@dataclass(frozen=True)
class Summary:
    """The interval has equal tails. Each equivalent distribution has this mean and variance."""

    mean: float
    median: float
    variance: float
    lower: float
    upper: float

    @classmethod
    def of(cls, belief: Belief, confidence: float) -> "Summary":
        levels = [(1 - confidence) / 2, 0.5, (1 + confidence) / 2]
        lower, median, upper = belief.quantile(levels).tolist()
        return cls(belief.mean(), median, belief.variance(), lower, upper)

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.mean, self.lower, self.upper)

    def equivalent_lognormal(self) -> EquivalentLognormal:
        sigma = math.sqrt(math.log1p(self.variance / self.mean**2))
        return EquivalentLognormal(self.mean, math.exp(Z_95 * sigma))

    def equivalent_gamma(self) -> GammaBelief:
        return GammaBelief(self.mean**2 / self.variance, self.mean / self.variance)

    def equivalent_beta(self) -> BetaBelief:
        weight = self.mean * (1 - self.mean) / self.variance - 1
        return BetaBelief(weight * self.mean, weight * (1 - self.mean))


def update_curves(
    prior: Belief, posterior: Belief, failures: float, trial: float, per_demand: bool
) -> dict[str, tuple[Floats, Floats]]:
    """A proper prior, the likelihood and the posterior: on a log scale, each to its own peak."""
    before = {"prior": _density(prior)} if is_proper(prior) else {}
    after = _density(posterior)
    x = np.concatenate([values for values, _ in (*before.values(), after)])
    if failures and trial:
        peak = failures / trial * np.geomspace(0.5, 2, 61)
        x = np.r_[x, peak[peak <= 1] if per_demand else peak]
    x = np.sort(x)
    spared = special.xlog1py(trial - failures, -x) if per_demand else -trial * x
    logs = failures * np.log(x) + spared
    return {**before, "likelihood": (x, np.exp(logs - logs.max())), "posterior": after}


def _density(belief: Belief) -> tuple[Floats, Floats]:
    logs = np.log(np.maximum(belief.quantile(special.ndtr(_SCORES)), 1e-300))
    density = np.exp(-(_SCORES**2) / 2) / np.maximum(np.gradient(logs), 1e-12)
    return np.exp(logs), density / density.max()
