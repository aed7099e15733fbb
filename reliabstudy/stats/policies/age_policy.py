"""Replacement at a set age or at failure, whichever comes first (Barlow and Proschan, 1965).

Each replacement renews the part, so the long-run cost per time unit is the cost of one life over
its length. With discounting, both are present values, and their ratio is the level flow that is
worth the same as all future replacements.
"""

import math
from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats
from reliabstudy.stats.estimate import NotEstimable
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.lives.life_model import LifeModel
from reliabstudy.stats.policies import block_policy
from reliabstudy.stats.policies.cost_curve import Optimum, age_grid, minimise
from reliabstudy.stats.policies.discounting import (
    annuity,
    present_count,
    present_counts,
    present_flow,
)

_ROUNDING = 1e-9
_SLIGHT = 1e-5
_SPENT = 200
"""A hazard that nothing survives. Beyond it, arithmetic on vanishing numbers is slow."""
_MOST_TURNAROUNDS = 4000
_AT_ONCE = 32
"""So few draws that their table stays in the processor's cache."""


@dataclass(frozen=True)
class Limits:
    """The ages at which a planned replacement is allowed. By default, all."""

    interval: float | None = None
    ages: tuple[float, ...] = ()
    probability: float | None = None

    @property
    def discrete(self) -> bool:
        return bool(self.interval or self.ages)

    def candidates(self, grid: Floats, most: int = _MOST_TURNAROUNDS) -> Floats:
        """The turnarounds that a search over the grid must try; with none, the grid itself."""
        if self.interval is None:
            return np.unique(self.ages) if self.ages else grid
        steps = np.floor(grid / self.interval)
        first = np.arange(1, min(steps[-1] + 1, most) + 1)
        return self.interval * np.unique(np.r_[first, np.maximum(steps, 1), steps + 1])

    def tolerates(self, failure_probability: Floats) -> Flags:
        return failure_probability <= (self.probability or 1) * (1 + _ROUNDING)


@dataclass(frozen=True, eq=False)
class Spread:
    """What each drawn model makes of the policy. `saving` is that of its own best age."""

    best_age: Floats
    saving: Floats
    cost_rate: Floats
    failure_probability: Floats
    run_to_failure: Floats

    @property
    def beats_run_to_failure(self) -> float:
        return float(np.mean(self.cost_rate < self.run_to_failure * (1 - _ROUNDING)))


class AgePolicy:
    """The costs of one part under each age of replacement."""

    def __init__(self, model: LifeModel, planned: float, unplanned: float, discount: float) -> None:
        self.model, self.discount = model, discount
        self.prices = np.array([planned, unplanned])
        self.grid = age_grid(model)
        self._service = present_flow(model.survival, discount, self.grid)
        self._failures = present_count(model.failure_probability, discount, self.grid)

    def event_rates(self, ages: Floats) -> Floats:
        """Planned replacements and failures per time unit, in two columns."""
        planned = self.model.survival(ages) * np.exp(-self.discount * ages)
        return np.stack([planned, self._failures(ages)], axis=1) / self._service(ages)[:, None]

    def failure_rate_unattended(self) -> float:
        """Failures per time unit if the part always runs to failure."""
        if self.discount:
            return float(self.event_rates(np.array([45 / self.discount]))[0, 1])
        # The larger of two roads to the mean, lest their rounding errors pose as a saving.
        return 1 / max(self.model.mean(), float(self._service(self.grid[-1:])[0]))

    def cost_rate(self, ages: Floats) -> Floats:
        return np.asarray(self.event_rates(ages) @ self.prices)

    def run_to_failure(self) -> float:
        return float(self.prices[1]) * self.failure_rate_unattended()

    def best(self, limits: Limits, within: float) -> Optimum:
        grid, never = self.grid, self.run_to_failure()
        if limits.probability is not None:
            latest = float(self.model.quantile(limits.probability))
            if latest < math.inf:
                grid, never = np.r_[grid[grid < latest], max(latest, 0)], math.inf
        if limits.interval:
            free = minimise(self.cost_rate, grid[grid > 0], within=within) if grid[-1] else None
            grid = np.sort(np.r_[grid, [free.earliest, free.time, free.latest] if free else []])
        ages = limits.candidates(grid)
        ages = ages[(ages > 0) & limits.tolerates(self.model.failure_probability(ages))]
        if not ages.size:
            raise NotEstimable(
                "no_tolerable_age",
                "At every allowed age the probability of failure is above the highest that is "
                "tolerable. Allow an earlier replacement, or use a better part.",
            )
        return minimise(self.cost_rate, ages, never, within, limits.discrete)

    def spread(self, draws: Draws, limits: Limits, age: float) -> Spread:
        """Solve the problem anew for each draw, and price the recommended `age` under it."""
        grid = draws.ages
        chosen = [age] if age < math.inf else []
        allowed = np.r_[limits.candidates(grid, most=100), chosen]
        ages = np.unique(np.r_[grid, allowed])
        allowed = np.isin(ages, allowed)
        parts = [self._spread(each, limits, age, ages, allowed) for each in draws.batches(_AT_ONCE)]
        return Spread(*map(np.concatenate, zip(*parts, strict=True)))

    def _spread(
        self, draws: Draws, limits: Limits, age: float, ages: Floats, allowed: Flags
    ) -> tuple[Floats, ...]:
        hazards = draws.cumulative_hazard(ages)
        rates = self._tabulated_rates(hazards, ages)
        at = min(int(np.searchsorted(ages, age)), len(ages) - 1)
        open_to = allowed & limits.tolerates(-np.expm1(-hazards)) if limits.probability else allowed
        options = np.where(open_to, rates, np.inf)
        least, never = options.min(axis=1), rates[:, -1]
        best = np.where(np.isfinite(least), ages[options.argmin(axis=1)], 0.0)
        may_fail = limits.tolerates(-np.expm1(-hazards[:, -1]))
        best[may_fail & (least >= never * (1 - _ROUNDING))] = np.inf
        with np.errstate(divide="ignore", invalid="ignore"):
            saving = 1 - least / never
        return best, saving, rates[:, at], -np.expm1(-hazards[:, at]), never

    def _tabulated_rates(self, hazards: Floats, ages: Floats) -> Floats:
        """Cost rates with the hazard held level between ages, which is sound on coarse tails."""
        widths = np.diff(ages, prepend=0.0)
        spent = hazards + self.discount * ages if self.discount else hazards
        leaving, remaining = np.diff(spent, axis=1, prepend=0.0), np.exp(-np.minimum(spent, _SPENT))
        before = np.c_[np.ones(len(spent)), remaining[:, :-1]]
        share = (before + remaining) / 2
        np.divide(before - remaining, leaving, out=share, where=leaving > _SLIGHT)
        share[before <= math.exp(-_SPENT)] = 0
        served = np.cumsum(share * widths, axis=1)
        failures = 1 - remaining - self.discount * served if self.discount else 1 - remaining
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray((self.prices[0] * remaining + self.prices[1] * failures) / served)


class OverhaulPolicy(AgePolicy):
    """The same, where a failure is repaired minimally, and only the planned work renews."""

    def __init__(self, model: LifeModel, planned: float, unplanned: float, discount: float) -> None:
        super().__init__(model, planned, unplanned, discount)
        self._patched = block_policy.patched(model)
        self.grid = self._patched.grid
        self._failures = present_count(self._patched.count, discount, self.grid)

    def event_rates(self, ages: Floats) -> Floats:
        events = np.stack([np.exp(-self.discount * ages), self._failures(ages)], axis=1)
        return events / annuity(ages, self.discount)[:, None]

    def failure_rate_unattended(self) -> float:
        return block_policy.failure_rate_if_patched(self._patched, self.discount)

    def _tabulated_rates(self, hazards: Floats, ages: Floats) -> Floats:
        failures = self.prices[1] * present_counts(hazards, ages, self.discount)
        rates = (self.prices[0] * np.exp(-self.discount * ages) + failures) / annuity(
            ages, self.discount
        )
        if not self.discount:  # the last age stands for never
            rates[rates[:, -1] > rates[:, -2] * (1 + 1e-6), -1] = np.inf
        return np.asarray(rates)
