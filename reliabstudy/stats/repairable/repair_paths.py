"""Units followed from failure to failure under imperfect repair, and the failures to expect.

An expected count is the mean of the hazard spent along simulated paths, which is smoother than
their count and exact for q = 1. All units and draws share one fixed, stratified table of chances,
so the result depends on neither the study's seed nor the order of the units.
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from reliabstudy.stats.arrays import Floats, Integers, quietly
from reliabstudy.stats.repairable.virtual_age import RepairRule, after_repair

_MOST_ROUNDS = 100
"""Beyond so many failures within one step of time, a path keeps its rate to the step's end."""
_MOST_FAILURES = 1e12
_DEPTH = 61
_PILOT, _FEWEST_PATHS, _MOST_PATHS = 8, 8, 2**15
_WORK = 8e6
_CELLS = 400_000
STEPS = np.r_[np.geomspace(1e-4, 0.1, 14)[:-1], np.linspace(0.1, 1, 28)]
"""The shares of a horizon at which paths are read."""

Exponentials = Callable[[Integers, Floats], Floats]
"""The hazard that some paths will spend before they next fail, given their failures so far."""


@quietly
def gap(shape: Floats, scale: Floats, virtual: Floats, hazard: Floats) -> Floats:
    """The time in which a unit of this virtual age spends a hazard."""
    spent = (virtual / scale) ** shape
    used = virtual * np.expm1(np.log1p(hazard / spent) / shape)
    return np.where(spent > 1e-30, used, np.maximum(scale * hazard ** (1 / shape) - virtual, 0))


@quietly
def hazard_within(shape: Floats, scale: Floats, virtual: Floats, time: Floats | float) -> Floats:
    ahead = ((virtual + time) / scale) ** shape - (virtual / scale) ** shape
    return np.asarray(np.nan_to_num(ahead, nan=_MOST_FAILURES).clip(0, _MOST_FAILURES))


class Paths:
    """Units of these true and virtual ages, each under the row `draw` of a rule."""

    def __init__(
        self, rule: RepairRule, draw: Integers, age: Floats, virtual: Floats, first: Floats
    ) -> None:
        self._form, self._age = rule.form, age
        self._shape, self._scale, self._q = (each[draw] for each in rule.columns())
        self._virtual, self._ahead = virtual.copy(), first.copy()
        self._last, self._spent, self.count = np.zeros((3, len(draw)))
        self.due = gap(self._shape, self._scale, virtual, first)

    def fail(self, rows: Integers, later: Exponentials) -> None:
        """Take these paths through their next failure and its repair."""
        now = self.due[rows]
        reached = self._virtual[rows] + now - self._last[rows]
        self._spent[rows] += self._ahead[rows]
        self.count[rows] += 1
        virtual = after_repair(self._form, self._q[rows], self._age[rows] + now, reached)
        self._restart(rows, now, virtual, later)

    def _restart(self, rows: Integers, now: Floats, virtual: Floats, later: Exponentials) -> None:
        self._last[rows], self._virtual[rows] = now, virtual
        self._ahead[rows] = ahead = later(rows, self.count[rows])
        self.due[rows] = now + gap(self._shape[rows], self._scale[rows], virtual, ahead)

    @quietly
    def run_to(self, time: float, later: Exponentials) -> None:
        rows = np.flatnonzero(self.due <= time)
        since = self.due[rows]
        for _ in range(_MOST_ROUNDS):
            if not len(rows):
                return
            self.fail(rows, later)
            again = self.due[rows] <= time
            rows, since = rows[again], since[again]
        left, q = time - self._last[rows], self._q[rows]
        # Of n gaps, n - 1 over their sum is an unbiased rate if they are random, and n if even.
        more = np.fmin((_MOST_ROUNDS - 1.5) * left / (self._last[rows] - since), _MOST_FAILURES)
        self._spent[rows] += more
        self.count[rows] += np.rint(more)
        fading = (1 - q) * more
        reached = self._virtual[rows] * np.exp(-fading) + left * special.exprel(-fading)
        virtual = after_repair(self._form, q, self._age[rows] + time, reached)
        self._restart(rows, np.full(len(rows), time), virtual, later)

    def spent(self, time: float) -> Floats:
        """The hazard spent by a time that the paths have been run to."""
        since = hazard_within(self._shape, self._scale, self._virtual, time - self._last)
        return np.asarray(self._spent + np.minimum(since, self._ahead))


@cache
def _table(paths: int) -> Floats:
    """Each row holds the means of equally likely slices of the exponential, in a fixed order."""
    left = np.linspace(1, 0, paths + 1)
    means = np.diff(special.xlogy(left, left) - left) * paths
    return np.random.default_rng(0).permuted(np.tile(means, (_DEPTH, 1)), axis=1)


def _means(
    rule: RepairRule, draw: Integers, age: Floats, virtual: Floats, times: Floats, paths: int
) -> Iterator[Floats]:
    table = _table(paths)

    def later(rows: Integers, counts: Floats) -> Floats:
        turn, depth = np.divmod(counts.astype(np.int64), _DEPTH)
        return np.asarray(table[depth, (rows + turn * (depth + 1)) % paths])

    first = np.tile(table[0], len(draw))
    walk = Paths(rule, draw.repeat(paths), age.repeat(paths), virtual.repeat(paths), first)
    for time in times.tolist():
        walk.run_to(time, later)
        yield walk.spent(time).reshape(-1, paths).mean(axis=1)


def expected_failures(rule: RepairRule, age: Floats, virtual: Floats, times: Floats) -> Floats:
    """By draw, by unit, and by each of some close, rising times. `virtual` has a row a draw."""
    draw, unit = np.divmod(np.arange(virtual.size), len(age))

    def means(cells: Integers, paths: int) -> Floats:
        found = _means(rule, draw[cells], age[unit[cells]], virtual.ravel()[cells], times, paths)
        return np.array(list(found)).T

    tried = np.unique(np.linspace(0, virtual.size - 1, 16).astype(np.int64))
    events = np.diff(means(tried, _PILOT), prepend=0.0).clip(0, _MOST_ROUNDS).sum(axis=1).mean()
    affordable = _WORK / (virtual.size * (len(times) + 3 * events))
    fewest = _FEWEST_PATHS if len(virtual) > 1 else 8 * _FEWEST_PATHS
    paths = 2 ** int(np.log2(np.clip(affordable, fewest, _MOST_PATHS)))
    parts = np.array_split(np.arange(virtual.size), 1 + virtual.size * paths // _CELLS)
    return np.concatenate([means(part, paths) for part in parts]).reshape(*virtual.shape, -1)


@quietly
def between(times: Floats, counts: Floats, wanted: Floats) -> Floats:
    """Running counts at other times, by a cubic on log scales that goes on straight at its ends."""
    known, logs = np.log(times), np.log(np.maximum(wanted, 1e-300))
    spline = CubicSpline(known, np.log(np.maximum(counts, 1e-300)), axis=-1)
    inside = logs.clip(known[0], known[-1])
    found = np.exp(spline(inside) + spline(inside, 1).clip(0) * (logs - inside))
    return np.where(wanted > 0, np.minimum(found, 1e100), 0)


@quietly
def settled_rate(rule: RepairRule) -> Floats:
    """The failure rate that a unit reaches if it is never renewed, under each draw.

    Under the second rule the hazard Y behind a failing unit obeys Y' = q^shape Y + E, with E
    exponential. It starts here as the gamma with the settled mean and variance.
    """
    shape, scale, q = rule.columns()
    endless = np.where(shape > 1, np.inf, np.where(shape < 1, 0, 1 / scale))
    if rule.form == "kijima_1":
        return np.where(q > 0, endless, 1 / (scale * special.gamma(1 + 1 / shape)))
    paths = _MOST_PATHS if len(q) == 1 else 128
    table, kept = _table(paths), (np.minimum(q, 1 - 1e-9) ** shape)[:, None]
    size = (1 + kept) / (1 - kept)
    hazard = special.gammaincinv(size, (np.arange(paths) + 0.5) / paths) / (1 + kept)
    for row in table[:20]:
        hazard = kept * hazard + row
    reached = scale * np.mean(hazard ** (1 / shape[:, None]), axis=1)
    return np.where(q < 1, 1 / ((1 - q) * reached), endless)
