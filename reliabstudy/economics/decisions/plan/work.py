"""The work list of a plan, and the spending of its years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reliabstudy.economics.decisions.plan.classes import Equipment, some_of
from reliabstudy.economics.decisions.plan.dated import dated_jobs
from reliabstudy.economics.decisions.plan.dates import Years
from reliabstudy.economics.decisions.plan.fields import Job, PlanSpec, Year
from reliabstudy.economics.decisions.plan.pricing import Course
from reliabstudy.plugin import Context, Costs, Floats, counted
from reliabstudy.stats.plans.schedule import Jobs, Units, simulate, work_list
from reliabstudy.stats.plans.spending import money, predicted

_CELLS = 2_000_000
_FEWEST_FUTURES, _MOST_FUTURES = 100, 2_000
_ROUTINE = 26
"""Work or failures that come more often in a year do not depend on today's ages."""
_A_DAY = 1 / 365


@dataclass(frozen=True, eq=False)
class Chosen:
    """A class with its course. Without `units` to follow, it runs at its long-run rates."""

    equipment: Equipment
    course: Course
    units: Units | None
    turnarounds: Floats | None = None

    @classmethod
    def of(
        cls, equipment: Equipment, course: Course, limited: bool, dates: Floats | None
    ) -> "Chosen":
        policy, assets, rates = course.policy, equipment.assets, course.rates
        if not (policy and assets and course.draws and course.time):
            return cls(equipment, course, None, dates)
        often = (rates.jobs + rates.failures).mean() * assets.pace.max() > _ROUTINE
        renewing = policy.timing in ("age", "calendar") or math.isinf(course.time)
        if often or not renewing or policy.timing == "test" or policy.model.meaning.repair:
            return cls(equipment, course, None)
        by_age = policy.timing == "age"
        units = Units(
            policy.model,
            course.draws,
            assets.age,
            assets.known,
            assets.age if by_age else assets.since_planned,
            assets.pace,
            course.time,
            renews=not policy.minimal,
            restarts=by_age and not policy.minimal,
            job_cost=policy.costs.planned,
            failure_cost=policy.costs.unplanned,
            limited=limited,
            dates=dates,
        )
        return cls(equipment, course, units)

    @property
    def costs(self) -> Costs:
        return self.course.policy.costs if self.course.policy else self.equipment.costs or Costs()

    @property
    def standing(self) -> float:
        """The yearly planned spending that is not fitted to the budget job by job."""
        return 0 if self.units else self.equipment.running * float(self.course.rates.planned.mean())


def schedule(
    chosen: Sequence[Chosen], years: Years, spec: PlanSpec, context: Context
) -> tuple[list[Job], list[Year]]:
    dated = [
        job
        for each in chosen
        if (given := each.equipment.dated)
        for job in dated_jobs(each.equipment, given, years, spec.years, each.turnarounds)
    ]
    chosen = [each for each in chosen if not each.equipment.dated]
    fixed = np.bincount([int(e.due_in or 0) for e in dated], [e.cost for e in dated], spec.years)
    listed: Floats = np.zeros(spec.years) + fixed + float(sum(each.standing for each in chosen))
    left = np.maximum((math.inf if spec.budget is None else spec.budget) - listed, 0)
    followed = [(each, each.units) for each in chosen if each.units]
    fleet = [units for _, units in followed]
    found = list(zip(followed, work_list(fleet, left), strict=True))
    ranked = [
        job for (each, units), jobs in found for job in _jobs(each, units, jobs, years, context)
    ]
    ranked += (job for each in chosen if not each.units for job in _routines(each, years))
    ranked += (
        ((not job.overdue, -math.inf if job.overdue else job.due_in or 0, 0), job) for job in dated
    )
    work = [job for _, job in sorted(ranked, key=lambda each: (*each[0], each[1].asset))]
    for (_, units), jobs in found:
        funded = jobs.time[np.isfinite(jobs.time)].astype(np.int64)
        listed += units.job_cost * np.bincount(funded, minlength=spec.years)
    _caution_on_list(found, listed, spec, context)
    futures = int(
        np.clip(_CELLS // max(sum(len(e.age) for e in fleet), 1), _FEWEST_FUTURES, _MOST_FUTURES)
    )
    rng, level = context.rng(), context.confidence
    counts = iter(simulate(fleet, left, futures, rng))
    planned, failures, failing = sum(
        _spending(each, next(counts) if each.units else None, (futures, spec.years), rng)
        for each in chosen
    ) + np.zeros((3, futures, spec.years))
    planned += fixed
    return work, [
        Year(
            years.day(year) or f"{counted(year, 'year')} on" * bool(year) or "today",
            float(listed[year]),
            *(
                predicted(e[:, year], level)
                for e in (planned, failures, failing, planned + failing)
            ),
        )
        for year in range(spec.years)
    ]


def _spending(
    each: Chosen, counts: Floats | None, shape: tuple[int, int], rng: np.random.Generator
) -> Floats:
    """Planned spending, failures and their cost, in each future and year."""
    costs = each.costs
    if counts is not None:
        planned = money(counts[0], costs.planned, costs.planned_orders, rng)
        return np.array(
            [planned, counts[1], money(counts[1], costs.unplanned, costs.failure_orders, rng)]
        )
    rates, running = each.course.rates, each.equipment.running
    rows = np.arange(shape[0]) % len(rates.failures)
    due, failing = running * rates.failures[rows], running * rates.failing[rows]
    failures = rng.poisson(due.clip(0, 1e15), shape).astype(np.float64)
    price = np.divide(failing, due, out=np.zeros_like(due), where=due > 0)
    scattered = money(failures, costs.unplanned, costs.failure_orders, rng)
    lost = np.where(due > 0, scattered + failures * (price - costs.unplanned), failing)
    return np.array([running * rates.planned[rows] + np.zeros(shape), failures, lost])


Ranked = tuple[tuple[bool, float, float], Job]


def _jobs(
    each: Chosen, units: Units, jobs: Jobs, years: Years, context: Context
) -> Iterator[Ranked]:
    """The overdue rank by risk, and the others by date."""
    tags, seen = each.equipment.assets.tags if each.equipment.assets else (), set()
    time, amount = context.units.natural, context.units.money
    by = "its age" if units.restarts else "the time since its last planned job"
    columns = (jobs.unit, jobs.time, jobs.due, jobs.risk)
    for unit, when, due, risk in zip(*(column.tolist() for column in columns), strict=True):
        first, funded = unit not in seen, when < math.inf
        seen.add(unit)
        overdue = first and units.clock[unit] >= units.interval
        if first:
            least = "" if units.known[unit] else "at least "
            said = [f"{by} is {least}{time(float(units.clock[unit]))}"]
        else:
            said = ["a repeat, if it does not fail before"]
        if overdue:
            said = [f"overdue: {said[0]}", f"a year's wait risks {amount(risk, 2)}"]
        if units.limited:
            said.append("set by the limit on risk")
        said += _delay(when, max(due, 0), units)
        job = Job(
            tags[unit],
            each.equipment.name,
            each.course.action,
            years.day(when) if funded else None,
            when if funded else None,
            int(when) + 1 if funded else None,
            units.job_cost,
            bool(overdue),
            "; ".join(said),
        )
        yield (not overdue, -risk if overdue else when, -risk), job


def _delay(when: float, due: float, units: Units) -> list[str]:
    if math.isinf(when):
        return ["no budget or turnaround for it within the plan"]
    if units.dates is not None:
        return ["at a turnaround" if when in units.dates else "it cannot wait for a turnaround"]
    return ["put off for the budget"] * (when > due + _A_DAY)


def _routines(each: Chosen, years: Years) -> Iterator[Ranked]:
    """Work that recurs regardless of age is listed once, spread over its first interval."""
    assets, interval = each.equipment.assets, each.course.time or math.inf
    if assets is None or math.isinf(interval):
        return
    yearly = float(each.course.rates.planned.mean()) * assets.pace
    order = sorted(np.flatnonzero(assets.pace).tolist(), key=assets.tags.__getitem__)
    for place, unit in enumerate(order):
        when = place / len(order) * min(interval / float(assets.pace[unit]), 1)
        reason = "a routine: the date is that of the first, and the cost that of a year"
        name, action = each.equipment.name, each.course.action
        job = Job(
            assets.tags[unit],
            name,
            action,
            years.day(when),
            when,
            1,
            float(yearly[unit]),
            False,
            reason,
        )
        yield (True, when, 0), job


def _caution_on_list(
    found: Sequence[tuple[tuple[Chosen, Units], Jobs]],
    listed: Floats,
    spec: PlanSpec,
    context: Context,
) -> None:
    late = [
        (each.equipment, int(np.sum((jobs.time >= 1) & (jobs.due <= 0))), units.job_cost)
        for (each, units), jobs in found
    ]
    if late := [each for each in late if each[1]]:
        cost = context.units.money(sum(count * price for _, count, price in late))
        context.caution(
            "backlog",
            f"{counted(sum(count for _, count, _ in late), 'overdue job')}, worth {cost}, must "
            "wait "
            "beyond the first year for the budget or a turnaround "
            f"({some_of([each for each, _, _ in late])}). The long-run saving comes only once "
            "they are done.",
            leading=True,
        )
    if spec.budget is not None and listed.max() > spec.budget * (1 + 1e-6):
        context.caution(
            "year_over_budget",
            f"Work that cannot be put off takes year {int(listed.argmax()) + 1} to "
            f"{context.units.money(float(listed.max()))}, which is over the budget.",
            leading=True,
        )
