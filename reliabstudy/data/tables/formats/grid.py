"""Cells under a header, as every format gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from reliabstudy.data.tables.cells import Typed
from reliabstudy.data.tables.layout import Layout
from reliabstudy.data.tables.specs import SourceSpec
from reliabstudy.errors import Problem, StudyError
from reliabstudy.stats.arrays import Integers

MOST_ROWS = 20_000_000
MOST_COLUMNS = 2_000

Names = tuple[str, ...]
"""A column's header, and then the other names that it answers to."""


@dataclass(frozen=True)
class Request:
    """A file to read: its name for messages, its fields, and the headers that the study wants."""

    name: str
    spec: SourceSpec
    wanted: Sequence[str]

    def error(self, message: str, line: int | None = None) -> StudyError:
        return StudyError(Problem(message, self.name, line))

    def check_size(self, rows: int, columns: int) -> None:
        if rows > MOST_ROWS or columns > MOST_COLUMNS:
            limit = f"{MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns"
            raise self.error(f"a table may have {limit}. Export less of it.")


@dataclass(frozen=True)
class Grid:
    """`body` has a text column for each header, and `lines` each row's line in the file.

    `typed` has an entry for each column, if the format has types. `above` are the rows down to the
    header, which a paged list repeats. `part` names the grid among those of one file.
    `merged` gives, by column and line, the line on which a merged cell begins.
    """

    header: Sequence[Names]
    body: pl.DataFrame
    lines: Integers
    layout: Layout
    typed: Sequence[Typed | None] = ()
    above: Sequence[Sequence[str]] = ()
    part: str = ""
    merged: Mapping[int, Mapping[int, int]] = field(default_factory=dict)


def text_frame(rows: Sequence[Sequence[str]], width: int) -> pl.DataFrame:
    return pl.DataFrame(rows, schema=text_schema(width), orient="row")


def text_schema(width: int) -> dict[str, type[pl.String]]:
    return {str(index): pl.String for index in range(width)}
