"""The Weibull scale when the shape is known (Nelson, 1985; Abernethy's Weibayes).

Ages raised to the shape are exponential, so the chi-square bounds of a constant rate apply.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import quietly
from reliabstudy.stats.estimate import Estimate, NotEstimable
from reliabstudy.stats.lives.distributions import Weibull
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.lives.fitting.estimated_model import EstimatedModel
from reliabstudy.stats.lives.fitting.quantities import Quantity
from reliabstudy.stats.lives.life_model import LifeModel
from reliabstudy.stats.observations.life_data import LifeData
from reliabstudy.stats.rates.constant_rate import drawn_expectations, rate_bounds

_BISECTIONS = 64


@dataclass(frozen=True, eq=False)
class WeibayesModel(EstimatedModel):
    distribution: Weibull

    @quietly
    def _expecting(self, failures: Any) -> Weibull:
        """The model under which the data's exposure gives this many failures."""
        shape, seen = self.distribution.shape, np.float64(max(self.data.failures, 1))
        return Weibull(shape, self.distribution.scale * (seen / failures) ** (1 / shape))

    def estimates(
        self, quantities: Sequence[Quantity], confidence: float, rng: np.random.Generator
    ) -> list[Estimate]:
        expected = rate_bounds(self.data.failures, 1, confidence)
        ends = [self._expecting(end or 0.0) for end in (expected.lower, expected.upper)]
        return [
            each.estimate(self.distribution, [each.value(end) for end in ends])
            for each in quantities
        ]

    def draws(self, count: int, rng: np.random.Generator) -> Sequence[LifeModel]:
        """With no failure, some draws never fail, as the open upper bound allows."""
        drawn = drawn_expectations(self.data.failures, count, rng)
        return Draws.of(self._expecting(drawn))


@quietly
def fit_weibayes(data: LifeData, shape: float) -> WeibayesModel:
    """The likeliest scale. With no failures, that of one failure about to happen."""
    unit = data.oldest
    lower, upper, entry = ((age / unit) ** shape for age in (data.lower, data.upper, data.entry))
    exposure = float(np.sum(data.count * (lower - entry)))
    if not exposure > 0:
        raise NotEstimable(
            "no_exposure",
            "No unit is known to have survived for any time, so the data set no scale. "
            "Use an assumed model.",
        )
    count, width = data.count[data.bracketed], (upper - lower)[data.bracketed]
    # A failure inside an interval adds its expected part of that interval, at most a half.
    low, high = exposure, exposure + float(np.sum(count * width)) / 2
    for _ in range(_BISECTIONS if count.size else 0):
        total = np.sqrt(low) * np.sqrt(high)
        rate = data.failures / total
        inside = np.sum(count * (1 - 1 / special.exprel(rate * width))) / rate
        low, high = (total, high) if exposure + inside > total else (low, total)
    scale = float(unit * np.float64(high / max(data.failures, 1)) ** (1 / shape))
    if not 0 < scale < np.inf:
        raise NotEstimable(
            "scale_out_of_range", "This shape puts the scale beyond any number. Check the shape."
        )
    return WeibayesModel(Weibull(shape, scale), data)
