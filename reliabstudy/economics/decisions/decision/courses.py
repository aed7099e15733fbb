"""The actions of a decision, each priced in every state."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from reliabstudy.economics.decisions.decision.fields import Action, DecisionSpec
from reliabstudy.economics.decisions.decision.states import State, fixed_costs
from reliabstudy.errors import suggest
from reliabstudy.plugin import Context, Floats, NotEstimable, Option, Options, Price, invalid_field
from reliabstudy.stats.decisions.decision_table import scores
from reliabstudy.stats.decisions.options import TimedOptions

_MOST_PROPOSALS = 5
_COMPROMISES, _ROUNDS = 17, 3
_BEYOND = 16
_WATCHES = (1, 2, 3, 5, 8)
_RIVAL_CELLS = 3_000
_ANOTHER_TIME = 1.25
"""A time between its limits moves with any price. Only one this far off is other advice."""


@dataclass(frozen=True, eq=False)
class Course:
    """An action, with what each state offers for it and its `fixed` cost there.

    It takes the option of a time `at`, or the one of that name, or else the only one.
    """

    offers: Sequence[Options]
    at: float | None = None
    or_after: int | None = None
    option: str | None = None
    title: str | None = None
    fixed: Sequence[float] = ()

    def span(self) -> float:
        spans = (
            each.span(self.at or 0) if isinstance(each, TimedOptions) else each.horizon or 0
            for each in self.offers
        )
        return max(spans, default=0.0)

    def priced(self, horizon: float) -> list[list[Option]]:
        """In each state, the options that make up the action."""
        label = f"the fixed cost of “{self.title}”"
        fixed = (
            [Option("", [Price(label, cost, "capital")], [1])] if cost else []
            for cost in self.fixed
        )
        own = ([self._of(each, horizon)] for each in self.offers)
        return [[*one, *other] for one, other in zip_longest(own, fixed, fillvalue=())]

    def _of(self, offer: Options, horizon: float) -> Option:
        path = ("actions", self.title) if self.title else ("priced_by",)
        if isinstance(offer, TimedOptions) != (self.at is not None):
            # Each case's own best time is no action: to take it, one would have to know the case.
            mend = "say when with `at`, a time or never" if self.at is None else "remove `at`"
            kind = "a replacement policy" if self.at is None else "a step with no time to choose"
            raise invalid_field(path, f"'{self.title}' is priced by {kind}; {mend}")
        if isinstance(offer, TimedOptions) and self.at is not None:
            if not self.or_after:
                return offer.option(self.at, horizon)
            if found := offer.watched(self.at, horizon, self.or_after):
                return found
            raise invalid_field(path, "only replacement_timing can act after a number of failures")
        named = [each for each in offer.listed if self.option in (None, each.name)]
        if len(named) != 1:
            mend = suggest(self.option or "", (each.name for each in offer.listed))
            raise invalid_field(path, f"say which option to take with `option`. {mend}")
        return named[0]


class CostTable:
    """The cost of each course in each state, over a horizon that covers them all."""

    def __init__(self, courses: Sequence[Course], horizon: float = 0.0) -> None:
        self.courses = courses
        self.horizon = max(horizon, *(course.span() for course in courses))
        self._options = [course.priced(self.horizon) for course in courses]
        self.names = [
            one.title or row[0][0].name for one, row in zip(courses, self._options, strict=True)
        ]
        self.costs = np.array(
            [[sum(each.cost for each in cell) for cell in row] for row in self._options],
            dtype=float,
        )
        if not np.isfinite(self.costs).all(axis=1).any():
            raise NotEstimable(
                "no_tolerable_action", "Some case rules out each action. Add a more cautious one."
            )

    def scaled(self, price: str) -> Callable[[float], Floats]:
        """The costs as a function of the multiple of one price."""
        cells = [cell for row in self._options for cell in row]
        parts = [(at, *each.split(price)) for at, cell in enumerate(cells) for each in cell]
        parts = [each for each in parts if len(each[1])]
        owners, rest, added = zip(*parts, strict=True)
        starts = np.cumsum([0, *map(len, rest[:-1])])
        fixed, varied = np.concatenate(rest), np.concatenate(added)

        def costs(factor: float) -> Floats:
            least = np.minimum.reduceat(fixed + factor * varied, starts)
            table = np.bincount(owners, least, len(cells)).reshape(self.costs.shape)
            return np.where(np.isfinite(self.costs), table, np.inf)

        return costs

    def prices(self) -> Mapping[str, set[float]]:
        found = defaultdict(set)
        for option in (each for row in self._options for cell in row for each in cell):
            for price in option.prices:
                found[price.name].add(price.amount)
        return found


def stated_course(
    spec: DecisionSpec, context: Context, states: Sequence[State], name: str, action: Action
) -> Course:
    source = spec.source(action)
    return Course(
        [state.inputs.get(source) for state in states] if source else [],
        math.inf if action.at == "never" else action.at,
        action.or_after_failures,
        action.option,
        name,
        fixed_costs(action.cost, states, context, ("actions", name, "cost")),
    )


def listed_courses(offers: Sequence[Options]) -> list[Course]:
    if len(offers[0].listed) < 2:
        message = (
            "this step has no time to choose and only one option; list the actions, or use `among`"
        )
        raise invalid_field("priced_by", message)
    return [Course(offers, option=each.name, title=each.name) for each in offers[0].listed]


def proposals(
    policies: Sequence[TimedOptions], weights: Floats | None, watch: bool
) -> list[Course]:
    """Each state's best time, and whichever time or watch rule serves the criterion best."""
    bests = _distinct(
        [Course(policies, time) for time in sorted({each.best.time for each in policies})]
    )
    kept = [
        bests[row] for row in np.linspace(0, len(bests) - 1, _MOST_PROPOSALS).round().astype(int)
    ]
    if bests[1:]:
        kept.append(_compromise(policies, bests, weights, None))
        if watch:
            rules = [_compromise(policies, bests, weights, number) for number in _WATCHES]
            costs = CostTable([*bests, *rules]).costs
            kept.append(rules[int(scores(costs, weights)[len(bests) :].argmin())])
    return sorted(_distinct(kept), key=lambda course: (course.or_after or 0, course.at))


def _distinct(courses: Sequence[Course]) -> list[Course]:
    """The first of each name, since times that read alike are one action."""
    names = [course.priced(course.span())[0][0].name for course in courses]
    return [course for index, course in enumerate(courses) if names.index(names[index]) == index]


def _range(policies: Sequence[TimedOptions]) -> tuple[float, float]:
    bests = sorted({each.best.time for each in policies})
    finite = max((each for each in bests if each < math.inf), default=0)
    # Where a state says never, the compromise can lie far past every other state's time.
    reach = max(_BEYOND * finite, *(policy.span(math.inf) for policy in policies))
    return bests[0], bests[-1] if math.isfinite(bests[-1]) else reach


def _compromise(
    policies: Sequence[TimedOptions],
    bests: Sequence[Course],
    weights: Floats | None,
    or_after: int | None,
) -> Course:
    """The best time, with or without a watch. The states' own bests set the measure of regret."""
    low, high = _range(policies)
    tried = [replace(each, or_after=or_after) for each in bests]
    for _ in range(_ROUNDS):
        times = np.linspace(low, high, _COMPROMISES)
        tried = _distinct(
            [
                *tried,
                *(Course(policies, at, or_after) for at in policies[0].allowed(times).tolist()),
            ]
        )
        chosen = tried[
            int(scores(CostTable([*bests, *tried]).costs, weights)[len(bests) :].argmin())
        ]
        if chosen.at is None or math.isinf(chosen.at):
            break
        step = times[1] - times[0]
        low, high, tried = max(chosen.at - step, low), min(chosen.at + step, high), [chosen]
    return chosen


def rivals(
    policies: Sequence[TimedOptions], table: CostTable, chosen: Course, watch: bool
) -> CostTable:
    """The advice, and every other time or rule that could take over if a price or weight moved."""
    at, numbers = chosen.at or 0.0, (None, *(_WATCHES[:3] if watch else ()))
    reach = max(policy.span(math.inf) for policy in policies)
    finite = [each.best.time for each in policies if each.best.time < math.inf]
    typical = [float(each.model.quantile(0.5)) for each in policies if each.model]
    size = min(max(_RIVAL_CELLS // len(policies) // len(numbers), 12), 120)
    if reach:
        times = np.union1d(
            np.linspace(0, reach, size // 2), reach * np.geomspace(1e-5, 1, size // 2)
        )
    else:
        times = np.geomspace(
            min(finite or typical) / _BEYOND, max(finite or typical) * _BEYOND, size
        )
    others = [*policies[0].allowed(times).tolist(), math.inf]
    courses = [
        *table.courses,
        *(Course(policies, time, number) for number in numbers for time in others),
    ]

    def differs(course: Course) -> bool:
        same_span = bool(reach) and math.isclose(course.span(), chosen.span())
        near = same_span or at / _ANOTHER_TIME < (course.at or 0) < at * _ANOTHER_TIME
        return course.or_after != chosen.or_after or not (near or course.at == at)

    def named(course: Course) -> Course:
        """Where waiting only just begins to pay, the time that takes over is not worth naming."""
        barely = (
            course.or_after == chosen.or_after and 0 < course.span() - chosen.span() < reach / 50
        )
        return replace(course, title="wait a little longer") if barely else course

    return CostTable([chosen, *map(named, filter(differs, courses))], table.horizon)
