"""Today's practice, as the ages at which a log shows planned work being done.

Planned work and failure compete to end a life. With failures taken as suspensions, the product
limit gives the age at which work would have been done. That may be never. Priced by the same
model as the plan, it leaves the luck of the past few years out of the saving.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.lives.fitting.nonparametric import life_table
from reliabstudy.stats.observations.history import History
from reliabstudy.stats.plans.rates import Events, cycles

_AGES = 20
_FEWEST_JOBS = 3
_REGULAR, _RARE = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class Practice:
    """The `share` of lives for which work is set at each of the `ages`. The last is infinite."""

    ages: Floats
    share: Floats
    regular: bool

    @classmethod
    def of(cls, history: History) -> Self:
        lives = history.stretches.lives(history.stretches.planned)
        if not lives.failures:
            return cls(np.array([np.inf]), np.ones(1), False)
        table = life_table(lives)
        done = 1 - table.survival
        # One job on the last unit left at risk would otherwise pass for a rule for all.
        mass = np.diff(done, prepend=0) * np.minimum(table.at_risk / _FEWEST_JOBS, 1)
        usual = lives.failures >= max(_FEWEST_JOBS, _RARE * history.failures)
        if usual := usual and mass.sum() >= _REGULAR:
            mass = np.diff(done, prepend=0)
        band = np.floor((np.cumsum(mass) - mass / 2) / mass.sum() * _AGES).astype(np.int64)
        share = np.bincount(band, mass)
        ages = np.bincount(band, mass * table.age)[share > 0] / share[share > 0]
        rest = max(1 - float(mass.sum()), 0)
        return cls(np.r_[ages, np.inf], np.r_[share[share > 0], rest], usual)

    @property
    def interval(self) -> float | None:
        """The median age, where most lives have one, and it is not all but unheard of."""
        middle = np.searchsorted(np.cumsum(self.share), (1 - self.share[-1]) / 2)
        return float(self.ages[middle]) if self.regular else None

    def events(self, draws: Draws) -> Events:
        used = self.share > 0
        reached, served = (each @ self.share[used] for each in cycles(draws, self.ages[used]))
        return (reached / served)[:, None], ((1 - reached) / served)[:, None]
