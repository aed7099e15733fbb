"""What every policy offers to a decision, and what those that recur offer to a plan."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from reliabstudy.plugin import Costs, Draws, Fleet, Floats, LifeModel, Units
from reliabstudy.stats.decisions.options import TimedOptions
from reliabstudy.stats.lives.life_model import typical_life
from reliabstudy.stats.plans.rates import Rates

_FURTHER = 5
_SOONEST, _LATEST = 1 / 4, 0.999


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyOptions(TimedOptions):
    """An option for every time, priced by a life model and costs, and named in these units."""

    model: LifeModel = field()
    costs: Costs
    units: Units


@dataclass(frozen=True, eq=False, kw_only=True)
class RecurringOptions(PolicyOptions):
    """Work that comes round at an `age`, by the `calendar`, or as a `test` or a `check`.

    A test finds a hidden failure, and a check one that is on its way. `limit` is the highest
    tolerable probability of failure before the work, and `current` the interval in use.
    """

    timing: ClassVar[Literal["age", "calendar", "test", "check"]]
    limit: float | None = None
    current: float | None = None
    fleet: Fleet | None = None
    minimal: bool = False

    @abstractmethod
    def rates(self, draws: Draws, times: Floats) -> Rates:
        """Undiscounted, under each draw. Only the last time may be infinite."""

    def risk(self, times: Floats) -> Floats:
        """The probability of failure before the work, at the estimate."""
        return np.where(np.isinf(times), 1, self.model.failure_probability(times.clip(0, 1e300)))

    def candidates(self, also: Floats, count: int) -> Floats:
        """About so many allowed times that a plan should try, in rising order."""
        typical, best = typical_life(self.model), self.best.time
        latest = float(self.model.quantile(_LATEST))
        latest = latest if latest < 30 * typical else 30 * typical
        if self.minimal:
            known = np.r_[also, best, latest, self.model.data_range or 0]
            latest = _FURTHER * float(known[known < np.inf].max())
        grid = np.geomspace(_SOONEST * min(best, typical, *also), latest, count)
        times = np.unique(np.r_[grid, also, best])
        return np.append(self.allowed(times[(times > 0) & (times < np.inf)]), np.inf)
