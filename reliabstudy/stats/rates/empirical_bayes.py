"""A gamma distribution of rates across groups, by maximum marginal likelihood."""

import math

import numpy as np
from scipy import special
from scipy.optimize import brentq

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.estimate import Significance
from reliabstudy.stats.rates.beliefs import GammaBelief

# Beyond a shape of 100,000 the rates differ by under a third of a percent: no spread.
_LOG_SHAPES = np.linspace(math.log(1e-4), math.log(1e5), 64)
_BATCHES, _AT_ONCE = 20, 100
_LEAST_EXPECTED = 5


def fit_gamma_prior(failures: Floats, exposure: Floats) -> GammaBelief | None:
    """The highest maximum of the negative binomial likelihood, unless one rate fits better."""

    def prior_at(log_shape: float) -> GammaBelief:
        shape, rates = math.exp(log_shape), failures / exposure

        def balance(mean: float) -> float:
            return float(np.sum((failures - mean * exposure) / (shape + mean * exposure)))

        return GammaBelief(
            shape, shape / brentq(balance, 0, 2 * rates.max(), xtol=1e-300, rtol=1e-14)
        )

    def slope(log_shape: float) -> float:
        prior = prior_at(log_shape)
        gained = special.digamma(prior.shape + failures) - special.digamma(prior.shape)
        return float(np.sum(gained - np.log1p(exposure / prior.rate)))

    def log_likelihood(prior: GammaBelief) -> float:
        gained = special.gammaln(prior.shape + failures) - special.gammaln(prior.shape)
        spent = prior.shape * np.log1p(exposure / prior.rate) + failures * np.log(
            prior.rate + exposure
        )
        return float(np.sum(gained - spent))

    slopes = np.array([slope(each) for each in _LOG_SHAPES])
    turns = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
    maxima = [prior_at(brentq(slope, _LOG_SHAPES[at], _LOG_SHAPES[at + 1])) for at in turns]
    total = failures.sum()
    one_rate = total * (math.log(total / exposure.sum()) - 1)
    best = max(maxima, key=log_likelihood, default=None)
    return best if best and log_likelihood(best) > one_rate else None


def pooling_test(failures: Floats, exposure: Floats, rng: np.random.Generator) -> Significance:
    """Pearson's test of one rate for all. Small counts get a simulated p-value."""
    shares = exposure / exposure.sum()
    expected = failures.sum() * shares
    statistic = float(np.sum((failures - expected) ** 2 / expected))
    if expected.min() >= _LEAST_EXPECTED:
        freedom = len(shares) - 1
        return Significance(statistic, float(special.chdtrc(freedom, statistic)), freedom)
    counts = (rng.multinomial(int(failures.sum()), shares, _AT_ONCE) for _ in range(_BATCHES))
    beyond = sum(np.sum((e - expected) ** 2 @ (1 / expected) >= statistic - 1e-9) for e in counts)
    return Significance(statistic, float(beyond + 1) / (_BATCHES * _AT_ONCE + 1))
