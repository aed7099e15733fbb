"""Whether one recommendation serves every case and, if not, what changes it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from reliabstudy.economics.near_optimal import NearOptimal
from reliabstudy.plugin import Case, Units, alike_but_for, listed, spoken, varied_dimensions


def robustness(
    cases: Sequence[Case[Any, Any]], units: Units, advise: Callable[[NearOptimal, Units], str]
) -> Iterator[str]:
    """For cases whose values have a `near_optimal`. `advise` words a range common to them all."""
    if len(cases) < 2:
        return
    ranges: list[NearOptimal] = [case.values.near_optimal for case in cases]
    if common := _overlap(ranges):
        count = "both" if len(cases) == 2 else f"all {len(cases):,}"
        yield f"One recommendation holds in {count} cases: {advise(common, units)}."
        return
    # Groups are different equipment, and need no common advice.
    if not (doubts := varied_dimensions(cases)):
        return
    groups: dict[tuple[str, ...], list[NearOptimal]] = {}
    for case, near in zip(cases, ranges, strict=True):
        groups.setdefault(tuple(case.labels[name] for name in case.context.groups), []).append(near)
    if all(map(_overlap, groups.values())):
        yield f"For each group, one recommendation holds whatever {named(doubts, 'or')}."
        return
    labels = [case.labels for case in cases]
    flipping = [
        name
        for name in doubts
        if not all(_overlap([ranges[row] for row in rows]) for rows in alike_but_for(name, labels))
    ]
    yield depends(flipping, doubts)


def depends(flipping: Sequence[str], dimensions: Sequence[str]) -> str:
    """The sentence that names the dimensions which change a recommendation."""
    steady = [name for name in dimensions if name not in flipping] if flipping else []
    but = f", but not on {named(steady, 'or')}" if steady else ""
    causes = named(flipping or dimensions)
    return f"No one recommendation holds in every case: it depends on {causes}{but}."


def named(dimensions: Sequence[str], conjunction: str = "and") -> str:
    """'the failure mode and the costs'."""
    return listed([f"the {spoken(name)}" for name in dimensions], conjunction)


def _overlap(ranges: Sequence[NearOptimal]) -> NearOptimal | None:
    lower, upper = max(each.lower for each in ranges), min(each.upper for each in ranges)
    return NearOptimal(lower, upper) if lower <= upper else None
