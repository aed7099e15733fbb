"""The work of the coming years, and the failures that come between.

At the start of each year, the jobs that would fall due in it are listed. Where they exceed the
budget, those under a limit on risk are funded first, then the overdue, then the rest, each by the
cost of failure that waiting a year would risk. What is not funded waits for the next list. The
work list is this rule with no failures, and each simulated future follows the same rule.

Times are in years from today, and ages in the study's unit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers, quietly
from reliabstudy.stats.lives.draws import Draws
from reliabstudy.stats.lives.life_model import LifeModel
from reliabstudy.stats.lives.parametric import Parametric

_MOST_EVENTS = 500
"""Of one unit in one year. Only a worn unit that is patched and never renewed comes near."""
_PASSES = 12
_INSTANT = 1e-9


@dataclass(frozen=True, eq=False)
class Units:
    """The units of one class. A job is due when a unit's `clock` reaches the `interval`.

    An age that is not `known` is the least that it can be. `pace` is the running time of a year.
    A failure `renews` a unit or not, and `restarts` its clock or not. Work that needs a turnaround
    has their `dates`, of which the last is the first that lies beyond the plan.
    """

    model: LifeModel
    draws: Draws
    age: Floats
    known: Flags
    clock: Floats
    pace: Floats
    interval: float
    renews: bool
    restarts: bool
    job_cost: float
    failure_cost: float
    limited: bool = False
    dates: Floats | None = None

    @quietly
    def due(self, clock: Floats, pace: Floats) -> Floats:
        """The time until the clock reaches the interval; negative if it is past it."""
        return np.asarray((self.interval - clock) / np.maximum(pace, 1e-12))

    @quietly
    def placed(self, now: Floats, clock: Floats, pace: Floats) -> Floats:
        """The time of the next job: at the nearest turnaround, or under a limit never late."""
        due: Floats = now + np.maximum(self.due(clock, pace), 0)
        if (dates := self.dates) is None:
            return due
        place = np.searchsorted(dates, due)
        before, after = np.r_[-np.inf, dates][place], np.r_[dates, np.inf][place]
        # A unit that has just been renewed is not renewed again at the same turnaround.
        open_to = (before >= now + _INSTANT * (clock == 0)) & (place < len(dates))
        if self.limited:
            return np.where(open_to & (after > due), before, due)
        return np.asarray(np.where(open_to & (2 * due <= before + after), before, after))

    @quietly
    def risk(self, age: Floats, pace: Floats) -> Floats:
        """The cost of a failure, times its probability within a year."""
        spent = self.model.cumulative_hazard(age + pace) - self.model.cumulative_hazard(age)
        return np.asarray(-self.failure_cost * np.expm1(-np.nan_to_num(spent, nan=np.inf)))


@dataclass(frozen=True, eq=False)
class Jobs:
    """Jobs of one class: the `unit`, the `time`, when it fell `due`, and the `risk` of waiting."""

    unit: Integers
    time: Floats
    due: Floats
    risk: Floats


class _Class:
    """The state of each unit in each future, as flat arrays with one future after another."""

    def __init__(self, units: Units, futures: int, rng: np.random.Generator | None) -> None:
        self.units, self.size, self._rng = units, len(units.age), rng
        self.age, self.clock, self.pace = (
            np.tile(each, futures).astype(np.float64)
            for each in (units.age, units.clock, units.pace)
        )
        self.fails_at = np.full(len(self.age), np.inf)
        if rng is None:
            return
        self._draw = np.arange(futures).repeat(self.size) % len(units.draws)
        if units.renews and not units.known.all():
            unknown = ~np.tile(units.known, futures)
            self.age[unknown] = _settled_ages(units.model, self.age[unknown], rng)
        self._spent = self._hazard_at(self.age)
        self._draw_failures(np.arange(len(self.age)))

    @quietly
    def _hazard_at(self, ages: Floats) -> Floats:
        draws, futures = self.units.draws, len(ages) // self.size
        rows = draws.take(np.arange(futures) % len(draws))
        spent = rows.stacked.cumulative_hazard(ages.reshape(futures, self.size)).ravel()
        return np.where(ages > 0, np.minimum(spent, 1e9), 0)

    @quietly
    def _draw_failures(self, cells: Integers) -> None:
        if self._rng is None:
            return
        self._spent[cells] += self._rng.standard_exponential(len(cells))
        draws, rows, hazards = self.units.draws, self._draw[cells], self._spent[cells]
        if isinstance(draws.stacked, Parametric) and isinstance(
            own := draws.take(rows).stacked, Parametric
        ):
            self.fails_at[cells] = own.age_at(hazards[:, None])[:, 0]
        else:
            self.fails_at[cells] = draws.ages_at(rows, hazards)

    def listed(self, year: int) -> Iterator[tuple[Integers, Floats]]:
        """The year's jobs if nothing fails: the first of each unit, then the second, and so on."""
        cells, clock = np.arange(len(self.age)), self.clock
        now = np.full(len(cells), float(year))
        while len(cells) and np.isfinite(self.units.interval):
            now = self.units.placed(now, clock, self.pace[cells])
            cells, now = cells[now < year + 1], now[now < year + 1]
            clock = np.zeros(len(cells))
            yield cells, now

    def needs(self, year: int) -> tuple[Floats, Floats]:
        """What each unit's jobs would cost, and a rank of which the highest is funded first."""
        money, rank = np.zeros((2, len(self.age)))
        for cells, _ in self.listed(year):
            money[cells] += self.units.job_cost
        cells = np.flatnonzero(money)
        risk = np.log1p(self.units.risk(self.age[cells], self.pace[cells])) / 1e3
        overdue = self.clock[cells] >= self.units.interval
        rank[cells] = 1 + risk + overdue + 2 * self.units.limited
        return money.reshape(-1, self.size), rank.reshape(-1, self.size)

    @quietly
    def live(self, year: int, funded: Flags) -> tuple[Floats, Floats]:
        """Go through a year, and count the jobs and the failures of each future."""
        units, cells = self.units, np.arange(len(self.age))
        now, counts = np.full(len(cells), float(year)), np.zeros((2, len(cells) // self.size))
        for _ in range(_MOST_EVENTS):
            age, clock, pace = self.age[cells], self.clock[cells], self.pace[cells]
            job = np.where(funded[cells], units.placed(now, clock, pace), np.inf)
            failure = now + np.maximum(self.fails_at[cells] - age, 0) / pace
            then = np.fmin(np.fmin(job, failure), year + 1)
            ran = (then - now) * pace
            going = then < year + 1
            planned = going & (job <= then)
            renewed, restarted = (
                going if each else planned for each in (units.renews, units.restarts)
            )
            self.age[cells] = np.where(renewed, 0, age + ran)
            self.clock[cells] = np.where(restarted, 0, clock + ran)
            for row, flags in enumerate((planned, going & ~planned)):
                counts[row] += np.bincount(cells[flags] // self.size, minlength=counts.shape[1])
            if self._rng is not None:
                self._spent[cells[renewed]] = 0
            cells, now = cells[going], then[going]
            if not len(cells):
                break
            self._draw_failures(cells)
        return counts[0], counts[1]


def _settled_ages(model: LifeModel, least: Floats, rng: np.random.Generator) -> Floats:
    """Where units have long been renewed at failure, their ages fall off as the survival does."""
    ages = np.r_[0, model.quantile(-np.expm1(-np.geomspace(1e-4, 12, 80)))]
    ages = np.unique(ages[(ages >= 0) & (ages < np.inf)])
    served = model.restricted_mean(ages)
    start = np.interp(least, ages, served)
    drawn = np.interp(start + (served[-1] - start) * rng.random(len(least)), served, ages)
    return np.asarray(np.maximum(drawn, least))


def _funded(classes: Sequence[_Class], year: int, budget: float) -> list[Flags]:
    if np.isinf(budget):
        return [np.ones(len(each.age), dtype=bool) for each in classes]
    money, rank = map(np.hstack, zip(*(each.needs(year) for each in classes), strict=True))
    funded = np.ones(money.shape, dtype=bool)
    for future in np.flatnonzero(money.sum(axis=1) > budget * (1 + 1e-9)).tolist():
        funded[future] = _within(money[future], rank[future], budget)
    edges = np.cumsum([each.size for each in classes])[:-1]
    return [part.ravel() for part in np.hsplit(funded, edges)]


def _within(money: Floats, rank: Floats, budget: float) -> Flags:
    """In order of rank. A job that does not fit is passed over, unless a limit demands it."""
    funded = rank >= 3
    waiting = np.flatnonzero(~funded & (money > 0))
    waiting, left = waiting[np.argsort(-rank[waiting], kind="stable")], budget - money @ funded
    for _ in range(_PASSES):
        waiting = waiting[money[waiting] <= left + 1e-9 * budget]
        fitting = np.searchsorted(np.cumsum(money[waiting]), left + 1e-9 * budget, side="right")
        funded[waiting[:fitting]] = True
        left, waiting = left - money[waiting[:fitting]].sum(), waiting[fitting:]
    return np.asarray(funded)


def work_list(fleet: Sequence[Units], budgets: Floats) -> list[Jobs]:
    """For each class. A job that no year can fund has an infinite time."""
    classes, years = [_Class(units, 1, None) for units in fleet], len(budgets)
    found: list[list[tuple[Integers, Floats, Floats, Floats]]] = [[] for _ in fleet]
    for year in range(years if classes else 0):
        for each, funded, jobs in zip(
            classes, _funded(classes, year, budgets[year]), found, strict=True
        ):
            due = year + each.units.due(each.clock, each.pace)
            risk = each.units.risk(each.age, each.pace)
            for cells, times in each.listed(year):
                own, when = cells[funded[cells]], times[funded[cells]]
                jobs.append((own, when, due[own], risk[own]))
                due[own] = when + each.units.due(np.zeros(len(own)), each.pace[own])
                risk[own] = each.units.risk(np.zeros(len(own)), each.pace[own])
            each.live(year, funded)
    for each, jobs in zip(classes, found, strict=True):
        due = years + each.units.due(each.clock, each.pace)
        late = np.flatnonzero(each.clock > each.units.interval)
        risk = each.units.risk(each.units.age[late], each.pace[late])
        jobs.append((late, np.full(len(late), np.inf), due[late], risk))
    return [Jobs(*map(np.concatenate, zip(*jobs, strict=True))) for jobs in found]


def simulate(
    fleet: Sequence[Units], budgets: Floats, futures: int, rng: np.random.Generator
) -> Floats:
    """Counts by class, then jobs or failures, then future, then year. Future i takes draw i."""
    classes, years = [_Class(units, futures, rng) for units in fleet], len(budgets)
    counts = np.zeros((len(fleet), 2, futures, years))
    for year in range(years if classes else 0):
        for row, funded in enumerate(_funded(classes, year, budgets[year])):
            counts[row, :, :, year] = classes[row].live(year, funded)
    return counts
