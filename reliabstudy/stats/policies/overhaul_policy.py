"""The failures between overhauls where the repairs are imperfect, and their cost."""

import math

import numpy as np

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.policies.block_policy import Failures
from reliabstudy.stats.policies.discounting import annuity, present_counts
from reliabstudy.stats.repairable.repair_paths import between, expected_failures, settled_rate
from reliabstudy.stats.repairable.virtual_age import RepairRule

_SPAN = np.geomspace(1e-3, 1, 56)
_GRID = np.geomspace(1e-7, 1, 500)
_WIDENINGS = 12
_MOST_FAILURES = 300
_WORTHLESS = 25
_ERROR = 1e-3


def _table(rule: RepairRule, reach: float) -> tuple[Floats, Floats]:
    """Times, and the failures from new by then: a row for each draw."""
    new = np.zeros((np.size(rule.q), 1))
    return reach * _SPAN, expected_failures(rule, np.zeros(1), new, reach * _SPAN)[:, 0]


def failures_within(rule: RepairRule, reach: float) -> Failures:
    times, counts = _table(rule, reach)
    return Failures(lambda wanted: between(times, counts[0], wanted), reach * _GRID, _ERROR)


def repaired(rule: RepairRule, price_ratio: float, discount: float) -> tuple[Failures, float]:
    """The failures over all intervals that may pay, and their rate with no overhaul.

    `price_ratio` is the cost of an overhaul over that of a failure.
    """
    reach, rate = 3 * rule.scale, float(_unattended(rule, discount)[0])
    for _ in range(_WIDENINGS):
        failures = failures_within(rule, reach)
        grid, counts = failures.grid, failures.count(failures.grid)
        worth = price_ratio * np.exp(-discount * grid) + present_counts(counts, grid, discount)
        inside = grid[np.argmin(worth / annuity(grid, discount))] < reach / 2.5
        if inside or rule.shape <= 1 or counts[-1] > _MOST_FAILURES * max(price_ratio / 10, 1):
            break
        reach *= 3
    if math.isinf(rate) and failures.count(grid[-1:])[0] < failures.count(grid[-2:-1])[0] * (
        grid[-1] / grid[-2]
    ) + price_ratio * (grid[-1] / grid[-2] - 1):
        # The wear builds up too slowly for any interval in reach to pay.
        rate = float(counts[-1] / grid[-1])
    return failures, rate


def _unattended(rule: RepairRule, discount: float) -> Floats:
    if not discount:
        return settled_rate(rule)
    times, counts = _table(rule, _WORTHLESS / discount)
    fine = np.geomspace(1e-4 * times[0], times[-1], 1500)
    return discount * present_counts(between(times, counts, fine), fine, discount)[:, -1]


@quietly
def drawn_rates(
    rule: RepairRule, reach: float, prices: tuple[float, float], discount: float, interval: float
) -> tuple[Floats, Floats, Floats]:
    """Under each draw: the best interval, the cost rate at this `interval`, and that of never."""
    planned, unplanned = prices
    known, counts = _table(rule, reach)
    times = np.union1d(reach * _GRID, [interval] if interval < math.inf else [])
    worth = unplanned * present_counts(between(known, counts, times), times, discount)
    rates = (planned * np.exp(-discount * times) + worth) / annuity(times, discount)
    never, best = unplanned * _unattended(rule, discount), rates.argmin(axis=1)
    pays = (rates.min(axis=1) < never * (1 - _ERROR)) & (best < len(times) - 1)
    at = rates[:, np.searchsorted(times, interval)] if interval < math.inf else never
    return np.where(pays, times[best], np.inf), at, never
