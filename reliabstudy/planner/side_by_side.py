"""The usual ways to set a node's cases side by side."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from reliabstudy.planner.kind import Case
from reliabstudy.report.blocks import Table
from reliabstudy.report.notation import counted, percent

C = TypeVar("C", bound=Case[Any, Any])

_SENTENCES = 4
_UPRIGHT_CASES, _UPRIGHT_QUANTITIES = 3, 4


def case_table(
    caption: str, cases: Sequence[C], columns: Mapping[str, Callable[[C], str]], note: str = ""
) -> Table:
    """A row for each case, or a column for each where a few cases have many quantities."""
    named = len(cases) > 1 or bool(cases[0].labels)
    if len(cases) == 1 or (len(cases) <= _UPRIGHT_CASES and len(columns) > _UPRIGHT_QUANTITIES):
        header = ["Quantity", *(case.name if named else "Value" for case in cases)]
        rows = [[head, *map(cell, cases)] for head, cell in columns.items()]
    else:
        header = [case_heading(cases), *columns]
        rows = [[case.name, *(cell(case) for cell in columns.values())] for case in cases]
    return Table(caption, header, rows, note)


def case_heading(cases: Sequence[Case[Any, Any]]) -> str:
    """The head of a column of case names: their dimension, if they share just one."""
    dimensions = {dimension for case in cases for dimension in case.labels}
    heading = dimensions.pop().replace("_", " ") if len(dimensions) == 1 else "case"
    return heading[:1].upper() + heading[1:]


def case_sentences(cases: Sequence[C], say: Callable[[C], str]) -> Iterator[str]:
    """A sentence for each of the first few cases. `say` starts in lower case, with no full stop."""
    shown = cases if len(cases) <= _SENTENCES else cases[: _SENTENCES - 1]
    for case in shown:
        clause = say(case)
        yield f"For {case.name}, {clause}." if case.labels else f"{clause[:1].upper()}{clause[1:]}."
    if len(shown) < len(cases):
        yield f"The tables give {counted(len(cases) - len(shown), 'further case')}."


def confidence_level(cases: Sequence[Case[Any, Any]]) -> str:
    """'90%', or each level where the cases differ."""
    levels = sorted({case.context.confidence for case in cases})
    return " or ".join(percent(level) for level in levels)
