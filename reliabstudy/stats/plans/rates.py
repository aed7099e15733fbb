"""Planned jobs and failures per time unit in the long run, under each way of timing the work.

Each function gives a row for each draw and a column for each time. An infinite time, which may
only come last, is running to failure.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.decisions.costs import Costs
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.policies.hidden_failures import drawn_unavailability
from reliabstudy.stats.repairable.renewal_equation import FINE, ROUGH, renewal_function
from reliabstudy.stats.repairable.repair_paths import between, expected_failures, settled_rate
from reliabstudy.stats.risk.repaired_process import rule_of

Events = tuple[Floats, Floats]

_KNOTS = 40
_CLOSE = 1.05
_FURTHER, _SURE = 5, 0.95


@dataclass(frozen=True, eq=False)
class Rates:
    """`planned` is what the `jobs` cost, and `failing` what the `failures` do."""

    jobs: Floats
    failures: Floats
    planned: Floats
    failing: Floats

    @classmethod
    def priced(cls, events: Events, costs: Costs) -> Self:
        jobs, failures = np.broadcast_arrays(*events)
        return cls(jobs, failures, jobs * costs.planned, failures * costs.unplanned)

    @property
    def cost(self) -> Floats:
        return self.planned + self.failing


def _with_never(values: Floats, never: Floats | float, times: Floats) -> Floats:
    last = np.broadcast_to(never, len(values))[:, None]
    return np.hstack([values, last]) if np.isinf(times[-1]) else values


def cycles(draws: Draws, times: Floats) -> tuple[Floats, Floats]:
    """Under replacement by age: the chance of reaching each age, and the mean time served."""
    ages = times[np.isfinite(times)]
    never = draws.mean() if np.isinf(times[-1]) else 0.0
    reached = draws.survival(ages)
    if len(ages) > _KNOTS and (ages[1:] / ages[:-1]).max() < _CLOSE:  # Simpson's rule will do
        middle = draws.survival((ages[1:] + ages[:-1]) / 2)
        steps = np.diff(ages) * (reached[:, :-1] + 4 * middle + reached[:, 1:]) / 6
        served = np.cumsum(np.c_[draws.restricted_mean(ages[0]), steps], axis=1)
    else:
        served = draws.restricted_mean(ages)
    return _with_never(reached, 0, times), _with_never(served, never, times)


@quietly
def by_age(draws: Draws, times: Floats) -> Events:
    reached, served = cycles(draws, times)
    return reached / served, (1 - reached) / served


def by_calendar(draws: Draws, times: Floats) -> Events:
    """A failure in between renews the unit, and leaves the date of its next job alone."""
    finite, counts = times[np.isfinite(times)], np.empty((len(draws), 0))
    if len(finite):
        counts = renewal_function(draws, finite, ROUGH if len(draws) > 1 else FINE).values
    return 1 / times, _with_never(counts / finite, 1 / draws.mean(), times)


@quietly
def overhauled(draws: Draws, times: Floats, seen: float | None) -> Events:
    """A failure in between is repaired minimally. With a rising hazard, never costs infinity.

    Unless nearly all draws rise, never is priced over the ages that were `seen`, and for those that
    rise over several times as long. In the limit, a falling hazard would make it free.
    """
    finite, far = times[np.isfinite(times)], draws.ages[-1] * np.array([0.1, 1])
    ages = np.r_[far, np.array([1, _FURTHER]) * (seen or np.median(draws.quantile(0.99)))]
    before, last, level, later = (draws.cumulative_hazard(ages) / ages).T
    rising = (last > before * (1 + 1e-6)) | (last * far[1] > 1e200)
    never = np.inf if rising.mean() >= _SURE else np.where(rising, later, level)
    return 1 / times, _with_never(draws.cumulative_hazard(finite) / finite, never, times)


def imperfectly_repaired(draws: Draws, times: Floats) -> Events:
    rule, finite, counts = rule_of(draws), times[np.isfinite(times)], np.empty((len(draws), 0))
    if len(finite):
        knots = np.geomspace(finite[0] / 2, finite[-1], _KNOTS)
        new = np.zeros((np.size(rule.q), 1))
        counts = between(knots, expected_failures(rule, np.zeros(1), new, knots)[:, 0], finite)
    return 1 / times, _with_never(counts / finite, settled_rate(rule), times)


@quietly
def tested(draws: Draws, renews: bool, times: Floats) -> tuple[Floats, Floats, Floats]:
    """Tests, repairs, and the share of the time spent failed and unnoticed."""
    down = np.transpose([drawn_unavailability(draws, renews, each) for each in times.tolist()])
    repairs = (1 - down) / draws.mean()[:, None]
    if renews:
        repairs = draws.failure_probability(times.clip(0, 1e300)) / times
    return np.broadcast_to(1 / times, down.shape), repairs, down
