"""The classes of a plan: the tasks on offer for each, its units, and what its log shows."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from reliabstudy.economics.decisions.plan.fields import PlanSpec
from reliabstudy.economics.policies.options import RecurringOptions
from reliabstudy.errors import suggest
from reliabstudy.plugin import (
    Context,
    Costs,
    Fleet,
    Floats,
    Member,
    NotEstimable,
    counted,
    invalid_field,
    listed,
    spoken,
)
from reliabstudy.stats.arrays import Flags, Integers
from reliabstudy.stats.decisions.dated_work import DatedWork
from reliabstudy.stats.observations.groups import Groupable
from reliabstudy.stats.observations.history import History
from reliabstudy.stats.time_units import DAYS_A_YEAR, conversion

G = TypeVar("G", bound=Groupable)
T = TypeVar("T")

_MOST_LISTED = 100_000
_NAMED = 3
_NO_ROWS = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Assets:
    """The units of a class, one by one. `pace` is the running time of a year."""

    tags: Sequence[str]
    age: Floats
    known: Flags
    since_planned: Floats
    pace: Floats
    today: datetime.date | None


@dataclass(frozen=True, eq=False)
class Equipment:
    """One class. `running` is the time that all its `units` run in a year.

    Where planned work renews several failure modes at once, this class bears a `share` of it.
    """

    name: str
    members: Sequence[Member]
    history: History | None
    earlier: History | None
    units: int = 0
    running: float = 0.0
    assets: Assets | None = None
    share: float = 1.0

    @property
    def tasks(self) -> list[Member]:
        return [each for each in self.members if each.offered]

    @property
    def dated(self) -> DatedWork | None:
        """The work of measured points."""
        return next((e.offered for e in self.members if isinstance(e.offered, DatedWork)), None)

    @property
    def costs(self) -> Costs | None:
        return self.members[0].find(Costs)

    def answers_to(self, name: str) -> bool:
        first, steps = self.members[0], (each.step for each in self.members)
        own = (self.name, *first.labels.values(), first.subject, *steps)
        return spoken(name).casefold() in (spoken(each).casefold() for each in own)

    def entry(self, table: Mapping[str, T]) -> T | None:
        """What a study gives for this class: by its whole name, or else by any of its labels."""
        whole = (each for key, each in table.items() if key.casefold() == self.name.casefold())
        return next(whole, next((table[key] for key in table if self.answers_to(key)), None))


def some_of(classes: Sequence[Equipment]) -> str:
    return listed([f"“{each.name}”" for each in classes], most=_NAMED)


@dataclass
class _Groups:
    """Cuts whole data down to a member's group. Each table is sorted just once."""

    _rows: dict[tuple[int, tuple[str, ...]], dict[tuple[str, ...], Integers]] = field(
        default_factory=dict
    )

    def of(self, data: G | None, member: Member) -> G | None:
        if data is None:
            return None
        names = tuple(name for name in member.labels if data.attributes.find(name))
        if lacking := [name for name in member.groups if name not in names]:
            raise invalid_field(
                "tasks",
                f"'{member.step}' is for each {lacking[0]}, but the assets have no such column, so "
                "they cannot be shared out. Add it to their register or fleet. If it is a price "
                "sheet's name for one of their columns, put theirs in its `by`, and map it with "
                "`headers`.",
            )
        if not names:
            return data
        if (id(data), names) not in self._rows:
            groups = data.attributes.groups(names).items()
            self._rows[id(data), names] = {_folded(key): rows for key, rows in groups}
        key = _folded([member.labels[name] for name in names])
        return data.take(self._rows[id(data), names].get(key, _NO_ROWS))


def _folded(labels: Sequence[str]) -> tuple[str, ...]:
    return tuple(each.casefold() for each in labels)


def find_classes(spec: PlanSpec, context: Context) -> list[Equipment]:
    gathered: dict[object, list[Member]] = {}
    for member in context.members:
        labels = frozenset(map(_folded, member.labels.items()))
        gathered.setdefault((member.subject, labels), []).append(member)
    dimensions = {name.casefold(): name for each in context.members for name in each.labels}
    for name in (name for name in spec.classes if name.casefold() not in dimensions):
        known = [*dimensions.values(), *context.labels]
        raise invalid_field(
            "classes", f"the tasks have no dimension '{name}'. {suggest(name, known)}"
        )
    _check_alike(context.members)
    several, groups, found = len({each.subject for each in context.members}) > 1, _Groups(), []
    for members in gathered.values():
        members.sort(key=lambda each: each.offered is None)
        first = members[0]
        words = [each or "(blank)" for each in reversed(list(first.labels.values()))]
        name = ", ".join([*words, *[spoken(first.subject)] * (several or not words)])
        now, then = (groups.of(first.find(History, earlier), first) for earlier in (False, True))
        found.append(Equipment(name, members, now, then))
    for key, table in (("count", spec.names), ("current", spec.current), ("offline", spec.offline)):
        for name in (name for name in table if not any(each.answers_to(name) for each in found)):
            known = [each.name for each in found]
            raise invalid_field(key, f"there is no class '{name}'. {suggest(name, known)}")
    sized = [_sized(each, spec, context, groups) for each in found if _occurs(each)]
    if not (classes := [each for each in sized if each.units]):
        raise NotEstimable("empty_fleet", "No class has a unit in service. Give `count`.")
    _caution_on_others(classes, context)
    return _with_shares(classes, context)


def _check_alike(members: Sequence[Member]) -> None:
    """Tasks for the same equipment must cut it into the same classes, or it would count twice."""
    columns: dict[str, dict[str, set[str]]] = {}
    for each in members:
        own = columns.setdefault(each.subject, {}).setdefault(each.step, set())
        own |= set(map(str.casefold, each.labels))
    for steps in columns.values():
        (first, names), *others = steps.items()
        for step in (step for step, own in others if own != names):
            raise invalid_field(
                "tasks",
                f"'{first}' and '{step}' rest on the same data, but group them otherwise. Give "
                "them the same model and the same columns in `by`.",
            )


def _occurs(each: Equipment) -> bool:
    affected = each.history.attributes.affected if each.history else None
    return affected is None or bool(affected.any())


def _caution_on_others(classes: Sequence[Equipment], context: Context) -> None:
    wholes = {id(whole): whole for each in classes if (whole := each.members[0].find(History))}
    serving, covered = (
        {tag for each in pasts for tag in each.assets.take(np.flatnonzero(each.in_service)).texts()}
        for pasts in (wholes.values(), [each.history for each in classes if each.history])
    )
    if others := sorted(serving - covered):
        context.caution(
            "assets_without_failures",
            f"The plan has no work and no failures for {counted(len(others), 'asset')} "
            f"({', '.join(others[:_NAMED])}), whose class shows none of the failure modes in the "
            "log.",
            leading=True,
        )


def calendar_year(spec: PlanSpec, context: Context) -> float | None:
    return spec.year or conversion("years", context.units.time_unit)


def _sized(each: Equipment, spec: PlanSpec, context: Context, groups: _Groups) -> Equipment:
    year, first = calendar_year(spec, context), each.members[0]
    assets = _of_history(each.history, year) if each.history else None
    stated = (m.offered.fleet for m in each.tasks if isinstance(m.offered, RecurringOptions))
    count = each.entry(spec.count) if isinstance(spec.count, dict) else spec.count
    if each.dated:
        count = len(each.dated.assets)
    elif assets is None:
        fleet = next(filter(None, stated), None)
        if fleet := fleet or (groups.of(first.find(Fleet), first) if count is None else None):
            count = round(float(fleet.count.sum())) if count is None else count
            assets = _of_fleet(fleet, year) if count <= _MOST_LISTED else None
    if count is None and assets is None:
        if not each.tasks:
            message = f"The plan lacks “{each.name}”, which has no task and no count. {first.lacks}"
            context.caution("classes_not_priced", message, leading=True)
            return each
        raise invalid_field("count", f"the number of units in '{each.name}' is not known. Give it.")
    pace = float(assets.pace.mean()) if assets and len(assets.age) else year
    if pace is None or np.isnan(pace):
        unit = context.units.time_unit
        raise invalid_field("year", f"a plan is by the year. Give `year`: the {unit} run in one.")
    units = len(assets.age) if assets and count is None else count or 0
    listable = assets and len(assets.age) == units
    return replace(each, units=units, running=units * pace, assets=assets if listable else None)


def _of_history(history: History, year: float | None) -> Assets:
    rows = np.flatnonzero(history.in_service)
    pace = (
        np.full(len(rows), year or np.nan)
        if history.pace is None
        else DAYS_A_YEAR * history.pace[rows]
    )
    ages = (history.age[rows], history.known[rows], history.since_planned[rows])
    return Assets(history.assets.take(rows).texts(), *ages, pace, history.today)


def _of_fleet(fleet: Fleet, year: float | None) -> Assets:
    rows = np.arange(len(fleet.age)).repeat(fleet.count.astype(np.int64))
    dates, age = fleet.calendar, fleet.age[rows]
    pace = DAYS_A_YEAR * dates.pace[rows] if dates else np.full(len(rows), year or np.nan)
    tags, known = fleet.assets.take(rows).texts(), np.ones(len(rows), dtype=bool)
    return Assets(tags, age, known, age, pace, dates.today if dates else None)


def _with_shares(classes: list[Equipment], context: Context) -> list[Equipment]:
    def without_mode(each: Equipment) -> object:
        modes, first = _folded(each.history.modes if each.history else ()), each.members[0]
        return first.subject, *(
            one for one in first.labels.items() if one[0].casefold() not in modes
        )

    modes, found = Counter(map(without_mode, classes)), []
    for each in classes:
        shared = each.history.stretches.shared.sum() if each.history else 0
        part = shared * (1 - 1 / modes[without_mode(each)])
        found.append(
            replace(each, share=1 - part / each.history.planned) if each.history and part else each
        )
    if sharing := [each for each in found if each.share < 1]:
        context.caution(
            "shared_renewals",
            f"In {counted(len(sharing), 'class', 'classes')} ({some_of(sharing)}), today's planned "
            "work renews several failure modes at once, and its cost is shared among them. The "
            "plan prices each mode's job alone. Jobs that can be done together will cost less.",
            leading=True,
        )
    return found
