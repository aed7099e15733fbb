"""The usual ways to set a node's cases side by side."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from reliabstudy.planner.kind import Case
from reliabstudy.planner.values import Shown, shown
from reliabstudy.report.blocks import FIGURE_SERIES, Table
from reliabstudy.report.notation import ABSENT, Units, bounded, capital, counted, percent, spoken
from reliabstudy.stats.estimate import Estimate

C = TypeVar("C", bound=Case[Any, Any])

SENTENCES = 4
"""Up to this many cases get a sentence each."""

_UPRIGHT_QUANTITIES = 4

DETAILED_CASES = 3
"""Up to this many cases can stand abreast, or have tables and figures of their own."""


def case_table(
    caption: str, cases: Sequence[C], columns: Mapping[str, Callable[[C], str]], note: str = ""
) -> Table:
    """A row for each case, or a column for each where a few cases have many quantities."""
    named = len(cases) > 1 or bool(cases[0].labels)
    if len(cases) == 1 or (len(cases) <= DETAILED_CASES and len(columns) > _UPRIGHT_QUANTITIES):
        header = ["Quantity", *(case.name if named else "Value" for case in cases)]
        rows = [[head, *map(cell, cases)] for head, cell in columns.items()]
    else:
        header = [case_heading(cases), *columns]
        rows = [[case.name, *(cell(case) for cell in columns.values())] for case in cases]
    return Table(caption, header, rows, note)


def results_table(
    caption: str,
    cases: Sequence[C],
    note: str = "",
    only: Sequence[str] = (),
    given: Mapping[str, Callable[[C], str]] | None = None,
    units: Units | None = None,
) -> Table:
    """The `Shown` results that any of the cases has, or `only` some, after the columns `given`."""
    known = (given or {}).items()
    columns = {head: cell for head, cell in known if any(cell(case) != ABSENT for case in cases)}
    estimates = []
    for name, how in shown(type(cases[0].values)).items():
        found = [getattr(case.values, name) for case in cases]
        if name in (only or [name]) and any(each is not None for each in found):
            columns[how.head] = partial(_cell, name, how)
            estimates += [each for each in found if how.bounds and isinstance(each, Estimate)]
    heads = {(units or cases[0].units).filled(head): cell for head, cell in columns.items()}
    return case_table(caption, cases, heads, f"{bounds_note(cases, estimates)} {note}".strip())


def _cell(name: str, how: Shown, case: Case[Any, Any]) -> str:
    value = getattr(case.values, name)
    if isinstance(value, Estimate):
        return bounded(value, how.write) if how.bounds else how.write(value.value)
    return ABSENT if value is None else how.write(value)


def case_rows(
    caption: str,
    cases: Sequence[C],
    header: Sequence[str],
    rows_of: Callable[[C], Iterable[Sequence[str]]],
    note: str = "",
) -> Table:
    """Several rows for each case. A table without any row is left out of the report."""
    if len(cases) == 1 and not cases[0].labels:
        return Table(caption, header, list(rows_of(cases[0])), note)
    rows = [[case.name, *row] for case in cases for row in rows_of(case)]
    return Table(caption, [case_heading(cases), *header], rows, note)


def case_heading(cases: Sequence[Case[Any, Any]]) -> str:
    """The head of a column of case names: their dimension, if they share just one."""
    dimensions = {dimension for case in cases for dimension in case.labels}
    return capital(spoken(dimensions.pop())) if len(dimensions) == 1 else "Case"


def case_caption(caption: str, case: Case[Any, Any]) -> str:
    """The caption of a table or figure that shows one case."""
    return f"{caption}: {case.name}" if case.labels else caption


def worst_first(cases: Sequence[C], risk: Callable[[C], float]) -> Sequence[C]:
    """The cases in the study's order or, if a figure cannot show them all, by falling risk."""
    return sorted(cases, key=risk, reverse=True) if len(cases) > FIGURE_SERIES else cases


def in_detail(cases: Sequence[C]) -> Sequence[C]:
    """The cases that get tables and figures of their own: all of a few, or none."""
    return cases if len(cases) <= DETAILED_CASES else ()


def case_sentences(
    cases: Sequence[C], say: Callable[[C], str], risk: Callable[[C], float] | None = None
) -> Iterator[str]:
    """A sentence for each case or, of many, for the few of highest `risk`.

    `say` starts in lower case, and has no full stop.
    """
    shown = cases
    if len(cases) > SENTENCES:
        shown = (sorted(cases, key=risk, reverse=True) if risk else cases)[: SENTENCES - 1]
    for case in shown:
        yield capital(f"{case.name}: {say(case)}." if case.labels else f"{say(case)}.")
    if len(shown) < len(cases):
        yield f"The tables give {counted(len(cases) - len(shown), 'further case')}."


def varied_dimensions(cases: Sequence[Case[Any, Any]]) -> list[str]:
    """The dimensions that the study varies, as against the groups in its data."""
    names = (name for case in cases for name in case.labels if name not in case.context.groups)
    return list(dict.fromkeys(names))


def alike_but_for(dimension: str, labels: Sequence[Mapping[str, str]]) -> list[list[int]]:
    """The positions of the cases that differ from each other in this dimension alone."""
    alike: dict[frozenset[tuple[str, str]], list[int]] = {}
    for position, own in enumerate(labels):
        others = frozenset(label for label in own.items() if label[0] != dimension)
        alike.setdefault(others, []).append(position)
    return list(alike.values())


def confidence_level(cases: Sequence[Case[Any, Any]]) -> str:
    """'90%', or each level where the cases differ."""
    levels = sorted({case.context.confidence for case in cases})
    return " or ".join(percent(level) for level in levels)


def bounds_note(cases: Sequence[Case[Any, Any]], estimates: Iterable[Estimate]) -> str:
    """A table's note on its brackets, if any of these estimates has bounds."""
    has_bounds = any(each.lower is not None for each in estimates)
    return f"Brackets hold two-sided {confidence_level(cases)} bounds." if has_bounds else ""
