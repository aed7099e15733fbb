"""A distribution together with the data that it was estimated from."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.estimate import Estimate
from reliabstudy.stats.lives.fitting.quantities import Quantity
from reliabstudy.stats.lives.life_model import LifeModel, Meaning
from reliabstudy.stats.lives.parametric import Parametric
from reliabstudy.stats.observations.life_data import LifeData


@dataclass(frozen=True, eq=False)
class EstimatedModel(LifeModel):
    """Behaves as its point estimate, `distribution`, and knows its own uncertainty."""

    distribution: Parametric
    data: LifeData

    @abstractmethod
    def estimates(
        self, quantities: Sequence[Quantity], confidence: float, rng: np.random.Generator
    ) -> list[Estimate]:
        """Each quantity with its two-sided bounds."""

    @property
    def description(self) -> str:
        return self.distribution.description

    @property
    def data_range(self) -> float | None:
        return self.data.oldest

    @property
    def meaning(self) -> Meaning:
        return Meaning(self.data)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.distribution.cumulative_hazard(age)

    def hazard(self, age: ArrayLike) -> Floats:
        return self.distribution.hazard(age)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.distribution.quantile(probability)

    def mean(self) -> float:
        return self.distribution.mean()

    def restricted_mean(self, age: ArrayLike) -> Floats:
        return self.distribution.restricted_mean(age)
