"""How a deepest pit reads in the report."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from reliabstudy.models.degradation.deepest_pit.fields import PitSpec, Values
from reliabstudy.plugin import (
    Advice,
    Axis,
    Block,
    Case,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
    Scope,
    Spans,
    Table,
    Units,
    bounded,
    capital,
    case_panels,
    case_records,
    counted,
    listed,
    percent,
    results_table,
    rough,
)
from reliabstudy.stats.degradation.pits import plotting_positions

Bundle = Case[PitSpec, Values]

POOR_FIT = 0.05
_NAMED = 4


def _depth(value: float | None, case: Bundle) -> str:
    return f"{rough(value)} {case.values.unit}".strip()


def _prediction(case: Bundle) -> str:
    found = case.values
    seen = (
        f"the deepest pit in {counted(found.inspected, 'tube')} is "
        f"{_depth(found.deepest_seen, case)}"
    )
    if found.deepest is None:
        return seen
    return (
        f"{seen}. In the other {found.population - found.inspected:,}, expect "
        f"{_depth(found.deepest.value, case)}, and with "
        f"{percent((1 + case.context.confidence) / 2)} "
        f"confidence no more than {_depth(found.deepest.upper, case)}"
    )


def finding(case: Bundle) -> str:
    found, clause = case.values, _prediction(case)
    if found.chance is not None and found.deepest:
        clause += f". One of those is past the limit with a chance of {percent(found.chance, 2)}"
    if found.time_to_limit:
        clause += (
            f". The first reaches the limit in {bounded(found.time_to_limit, case.units.time)}"
        )
    return clause


def headline(cases: Sequence[Bundle], units: Units) -> Table:
    given = {
        "Gumbel location": lambda case: bounded(case.values.parameters.location, rough),
        "Gumbel scale": lambda case: bounded(case.values.parameters.scale, rough),
    }
    unit = cases[0].values.unit
    return results_table(
        "The deepest pit", cases, f"Depths are in {unit}." * bool(unit), given=given
    )


def present(cases: Sequence[Bundle], units: Units) -> Iterator[Block]:
    yield headline(cases, units)
    yield _plot(cases)
    yield case_records("As the pits grow", cases, lambda case: case.values.at)
    note = "If the further tubes looked like those seen. One of them may well hold a deeper pit."
    yield case_records(
        "What inspecting more would gain", cases, lambda case: case.values.more_tubes, note
    )


def _plot(cases: Sequence[Bundle]) -> Figure:
    def panel(case: Bundle) -> Panel:
        found, fit = case.values, case.values.parameters
        chances = plotting_positions(found.inspected)[found.censored :]
        top = 0.5 ** (1 / max(found.population - found.inspected, found.inspected))
        ends = np.array([chances[0], top])
        line = fit.location.value - fit.scale.value * np.log(-np.log(ends))
        marks: list[Mark] = [
            Line(line, ends, "inspected tubes"),
            Points(found.depths, chances, "inspected tubes"),
        ]
        if rest := found.deepest:
            marks.append(Spans([top], [rest.lower or 0], [rest.upper or 0], "deepest in the rest"))
            marks.append(Points([rest.value], [top], "deepest in the rest"))
        marks += [Rule("x", found.limit, "limit")] if found.limit else []
        x = Axis(f"Deepest pit of a tube ({found.unit})".removesuffix(" ()"))
        return Panel(x, Axis("Share of tubes with no deeper pit", "gumbel"), marks)

    return case_panels("The pits on Gumbel paper", cases, panel)


def advise(case: Bundle, scope: Scope) -> Advice:
    found, units = case.values, case.units
    risk, chance = (1 - case.context.confidence) / 2, found.chance or 0
    rest, safe = (
        found.population - found.inspected,
        found.time_to_limit and found.time_to_limit.lower,
    )
    action = "keep the bundle in service, and inspect again to learn how fast the pits grow"
    doubted = found.fit_p_value < POOR_FIT and rest
    if chance > risk or (found.seen_beyond and rest):
        action = f"inspect the other {rest:,} tubes before running on"
    elif doubted:
        action = "inspect more tubes, since the sample does not support a prediction"
    elif safe:
        action = f"inspect again within {units.natural(safe, 2)}" if safe < math.inf else "run on"
    if names := list(found.seen_beyond):
        which = listed(names) if len(names) <= _NAMED else counted(len(names), "tube")
        action = f"plug or replace {which}; {action}"
    sure = (
        f"The chance that an uninspected tube is past the limit of {_depth(found.limit, case)} is "
        f"{percent(chance, 2)}."
    )
    sure += " That rests on a model which the depths do not fit, and may be far too low." * bool(
        doubted
    )
    if found.tubes_beyond and found.tubes_beyond.upper:
        sure += f" Up to {found.tubes_beyond.upper:,.0f} may be."
    if safe:
        lasts = units.natural(safe, 2)
        sure += f" Under the stated growth, the chance reaches {percent(risk)} in {lasts}."
    enough = next((e for e in found.more_tubes[1:] if (e.chance or 0) <= risk < chance), None)
    change = "Tubes that were chosen for being worse, or better, than the rest."
    if enough:
        change = (
            f"Inspecting {enough.inspected:,} tubes in all would do, if they look like those seen."
        )
    figures = [("deepest pit seen", _depth(found.deepest_seen, case))]
    if found.deepest:
        figures.append(("upper bound for the rest", _depth(found.deepest.upper, case)))
    return Advice(
        action=action,
        sure=f"{capital(_prediction(case))}. {sure}",
        change=change,
        figures=[*figures, ("chance that another is past the limit", percent(chance, 2))],
        picture=_plot([case]),
        waits=action.startswith(("keep", "run")),
    )
