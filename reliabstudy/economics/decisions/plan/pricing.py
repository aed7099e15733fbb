"""The options of one class, priced over the doubt about its life, and today's practice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliabstudy.economics.decisions.plan.classes import Equipment
from reliabstudy.economics.decisions.plan.fields import Change, PlanSpec
from reliabstudy.economics.near_optimal import rounded_down
from reliabstudy.economics.policies.options import RecurringOptions
from reliabstudy.plugin import (
    Context,
    Costs,
    Draws,
    Floats,
    LifeModel,
    Member,
    Option,
    Units,
    invalid_field,
)
from reliabstudy.stats.decisions.options import TimedOptions
from reliabstudy.stats.lives.draws import seeded
from reliabstudy.stats.plans.budget import Menu
from reliabstudy.stats.plans.practice import Practice
from reliabstudy.stats.plans.rates import Rates
from reliabstudy.stats.plans.spending import logged_rate

_NO_CHANGE = 0.01
"""A change from what the log shows must save this share of the cost."""
_TIMES, _TIMES_IF_KNOWN = 200, 1_000
_SAME = 1.1
_OCCASIONAL = 0.02
_VERBS = {
    "age": "replace at an age of",
    "calendar": "replace every",
    "test": "test every",
    "check": "check the condition every",
}


@dataclass(frozen=True, eq=False)
class Course:
    """One way to keep a class, with its `rates` under each draw. `time` is None if it has none."""

    action: str
    time: float | None
    rates: Rates
    task: Member | None = None
    draws: Draws | None = None

    @property
    def policy(self) -> RecurringOptions | None:
        return self.task.offered if self.task and self.draws else None


def drawn(context: Context, model: LifeModel, count: int) -> Draws:
    return context.draws(model, count) or Draws(model, 1)


def in_words(timing: str, time: float, units: Units) -> str:
    if math.isinf(time):
        return "do not test" if timing == "test" else "run to failure"
    return f"{_VERBS[timing]} {units.natural(rounded_down(time))}"


class Priced:
    """`menu` has the yearly money of every allowed option, and `favoured` leans to today's."""

    def __init__(self, equipment: Equipment, spec: PlanSpec, context: Context) -> None:
        self.equipment, self._spec, self._context = equipment, spec, context
        self._practice = Practice.of(equipment.history) if equipment.history else None
        self._policies = [
            e.offered for e in equipment.tasks if isinstance(e.offered, RecurringOptions)
        ]
        _check_comparable(equipment, self._policies)
        self.limit = min((each.limit for each in self._policies if each.limit), default=None)
        stated = equipment.entry(spec.current)
        stated = stated or next(filter(None, (each.current for each in self._policies)), None)
        self._stated = math.inf if stated == "never" else stated
        self._draws = {id(e.model): drawn(context, e.model, spec.draws) for e in self._policies}
        self._options: list[tuple[Member | None, float | Option]] = []
        money = [self._add(task) for task in equipment.tasks]
        if not self._options:
            logged = self._as_logged().rates
            self._options, money = (
                [(None, 0.0)],
                [np.array([logged.planned, logged.failing]).mean(axis=1)],
            )
        planned, failing = equipment.running * np.hstack(money)
        self.menu = Menu(planned, failing)
        now = self._interval_today() if self._practice else None
        kept = np.array([each == now for _, each in self._options])
        self.favoured = Menu(planned, failing - _NO_CHANGE * (planned + failing) * kept)

    def _interval_today(self) -> float:
        return self._stated or (self._practice and self._practice.interval) or math.inf

    def _add(self, task: Member) -> Floats:
        """Enter a task's options, and give their mean planned and failure costs per time unit."""
        if not isinstance(policy := task.offered, RecurringOptions):
            listed = [each for each in policy.listed if each.cost < math.inf and not self.limit]
            self._options += [(task, each) for each in listed]
            return (
                np.array([[e.cost - e.spent("failure"), e.spent("failure")] for e in listed])
                .reshape(-1, 2)
                .T
            )
        edge = float(policy.model.quantile(self.limit)) if self.limit else math.inf
        draws = self._draws[id(policy.model)]
        count = _TIMES if len(draws) > 1 else _TIMES_IF_KNOWN
        times = policy.candidates(np.array([self._interval_today(), edge]), count)
        if self.limit:
            times = times[policy.risk(times) <= self.limit * (1 + 1e-9)]
        if not len(times):
            return np.empty((2, 0))
        rates = policy.rates(draws, times)
        money = np.array([rates.planned.mean(axis=0), rates.failing.mean(axis=0)])
        finite = np.isfinite(money).all(axis=0)
        self._options += [(task, each) for each in times[finite].tolist()]
        return np.asarray(money[:, finite])

    def course(self, pick: int) -> Course:
        task, option = self._options[pick]
        if task is None:
            return self._as_logged()
        if isinstance(option, Option):
            failing, none = np.array([[option.spent("failure")]]), np.zeros((1, 1))
            return Course(
                option.name, None, Rates(none, none, option.cost - failing, failing), task
            )
        return self._timed(task, option)

    def _timed(self, task: Member, time: float) -> Course:
        policy: RecurringOptions = task.offered
        draws, words = (
            self._draws[id(policy.model)],
            in_words(policy.timing, time, self._context.units),
        )
        return Course(words, time, policy.rates(draws, np.array([time])), task, draws)

    def _as_logged(self) -> Course:
        """Failures and planned work go on at the rates in the log."""
        past, costs = self.equipment.history, self.equipment.costs or Costs()
        events = np.zeros((1, 1)), np.zeros((1, 1))
        if past and past.exposure:
            rng = seeded(int(self._context.rng().integers(2**62)), self.equipment.name)
            failures = logged_rate(past, max(self._spec.draws, 1), rng)[:, None]
            events = np.array([[past.planned * self.equipment.share / past.exposure]]), failures
        return Course("as today", None, Rates.priced(events, costs))

    def today(self, chosen: Course) -> Course | None:
        """Priced by the model of the chosen course. None where it is not known."""
        found = self._today(chosen)
        if found and self._practice and not self._stated and change_of(found, chosen) == "keep":
            return replace(found, rates=chosen.rates)  # what does not change saves nothing
        return found

    def _today(self, chosen: Course) -> Course | None:
        if self.equipment.dated:
            return chosen
        if (policy := chosen.policy) is None or chosen.task is None or chosen.draws is None:
            return chosen if chosen.task is None else None
        time, practice = self._interval_today(), self._practice
        if self._stated or not practice:
            owners = (
                each for each in self.equipment.tasks if getattr(each.offered, "current", None)
            )
            renewing = (
                e
                for e in self.equipment.tasks
                if getattr(e.offered, "timing", "") in ("age", "calendar")
            )
            task = next(
                owners, next(renewing, chosen.task) if policy.timing == "check" else chosen.task
            )
            course = self._timed(task, time)
            priced = np.isfinite(course.rates.cost).all() and (
                self._stated or policy.timing != "test"
            )
            return course if priced else None
        if policy.timing == "test":
            return None
        if policy.minimal:
            rates = (self._timed(chosen.task, time) if time < math.inf else self._as_logged()).rates
        else:
            jobs, failures = practice.events(chosen.draws)
            rates = Rates.priced((jobs * self.equipment.share, failures), policy.costs)
        words = f"replace at about {self._context.units.natural(time, 2)}"
        if math.isinf(time):
            some = rates.planned.mean() > _OCCASIONAL * rates.cost.mean()
            words, time = ("replace now and then", math.nan) if some else ("run to failure", time)
        return Course(words, time, rates)


def _check_comparable(equipment: Equipment, policies: Sequence[RecurringOptions]) -> None:
    for task in equipment.tasks:
        offered = task.offered
        if not isinstance(offered, RecurringOptions) and (
            isinstance(offered, TimedOptions) or not offered.per_time
        ):
            raise invalid_field(
                "tasks",
                f"'{task.step}' prices a single decision, and not work that recurs. Name steps "
                "such as age_replacement, block_replacement or inspection.",
            )
    if equipment.dated and equipment.tasks[1:]:
        raise invalid_field(
            "tasks", f"the limits of '{equipment.name}' set its dates, so it takes no second task."
        )
    if len({each.timing == "test" for each in policies}) > 1:
        raise invalid_field(
            "tasks",
            f"'{equipment.name}' has an inspection, which takes its failures to be hidden, and "
            "another task, which takes them to be plain. Their costs do not compare: keep one.",
        )


def change_of(today: Course | None, chosen: Course) -> Change:
    if today is None or chosen.time is None or today.time is None:
        return "not known" if today is None else "keep"
    if math.isinf(chosen.time):
        return "keep" if math.isinf(today.time) else "stop"
    timings = {each.policy.timing if each.policy else "age" for each in (today, chosen)}
    other = "check" in timings and len(timings) > 1
    if other or not math.isfinite(today.time):
        return "start"
    ratio = chosen.time / today.time
    return "shorten" if ratio < 1 / _SAME else "lengthen" if ratio > _SAME else "keep"
