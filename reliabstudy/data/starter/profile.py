"""What the columns of an export hold, going by their cells."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabstudy.data.tables.cells import DAY
from reliabstudy.data.tables.column import NO_ROW, Column
from reliabstudy.data.tables.currencies import CODES, currencies_in
from reliabstudy.data.tables.dates import is_compact_date, is_dated
from reliabstudy.data.tables.numbers import is_numeric, read_durations, rough_numbers
from reliabstudy.data.tables.table import Table
from reliabstudy.data.tables.tags import rows_in, tags_of

MOST_CODES = 40
_DATE_HEADER = re.compile(r"(?i)date|datum|fecha")
_SAMPLE, _MOSTLY = 2000, 0.8


@dataclass(frozen=True, eq=False)
class Export:
    """One table, and the fields by which a study reads it."""

    name: str
    source: Mapping[str, object]
    table: Table

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def filled(self) -> list[Column]:
        return [
            each for each in self.table.columns if not each.blank.all() and not each.names_source
        ]

    @cached_property
    def clocks(self) -> list[Column]:
        """Times of day."""
        seconds = {each: read_durations(each.head(_SAMPLE)) for each in self.filled}
        return [
            each
            for each, own in seconds.items()
            if np.sum(own <= DAY) > _MOSTLY * np.sum(~each.head(_SAMPLE).blank) > 0
        ]

    @cached_property
    def dates(self) -> list[Column]:
        return [each for each in self.filled if each not in self.clocks and _holds_dates(each)]

    @cached_property
    def plain(self) -> list[Column]:
        return [each for each in self.filled if each not in (*self.dates, *self.clocks)]

    @cached_property
    def numbers(self) -> list[Column]:
        return [each for each in self.plain if _mostly_numbers(each)]

    @cached_property
    def codes(self) -> list[Column]:
        """Columns of words with few different values."""
        most = min(MOST_CODES, max(len(self) - 1, 2))
        return [e for e in self.plain if e not in self.numbers and len(e.levels) <= most]

    @cached_property
    def texts(self) -> list[Column]:
        """Free text, such as descriptions."""
        words = (each for each in self.plain if each not in self.numbers)
        return [e for e in words if 2 * e.levels.str.contains(" ").sum() > len(e.levels) > 2]

    @cached_property
    def names(self) -> list[Column]:
        """The columns that could name an asset or an order: not text, and no fractions."""
        prose = [
            each for each in self.texts if np.mean(each.levels.str.len_chars().to_numpy()) > 20
        ]
        whole = (
            e for e in self.plain if e not in self.numbers or not np.nansum(rough_numbers(e) % 1)
        )
        return [each for each in whole if each not in prose]

    @property
    def currency(self) -> str | None:
        named = (code for each in self.codes for code, _ in tally(each))
        marked = (code for each in self.numbers for code in currencies_in(each))
        return next((code for code in (*named, *marked) if code in CODES), None)


def _holds_dates(column: Column) -> bool:
    own = column.take(np.flatnonzero(~column.blank)[:_SAMPLE])
    if not is_numeric(own):
        return is_dated(own)
    serial = bool(_DATE_HEADER.search(column.header)) and np.nanmedian(rough_numbers(own)) > 10_000
    return bool(serial or (is_compact_date(own) and len(own.cells[0]) > 7))


def _mostly_numbers(column: Column) -> bool:
    own = column.take(np.flatnonzero(~column.blank)[:_SAMPLE])
    return bool(np.isfinite(rough_numbers(own)).mean() > 0.6)


def tally(column: Column) -> list[tuple[str, int]]:
    """Each code with its rows, the commonest first."""
    return Counter(column.categories().texts()).most_common()


def share_filled(column: Column) -> float:
    return float(np.mean(~column.blank))


def is_unique(column: Column) -> bool:
    """Whether no tag stands twice. Blanks do not count."""
    return len(np.unique(tags_of([column]).distinct[1][~column.blank])) == np.sum(~column.blank)


def repeats(column: Column) -> bool:
    return bool(len(column.levels) < 0.98 * np.sum(~column.blank))


def matches(ours: Sequence[Column], theirs: Sequence[Column]) -> int:
    """How many of our rows find their key among theirs."""
    return int(np.sum((rows_in(tags_of(theirs), tags_of(ours)) != NO_ROW) & ~ours[-1].blank))


def rises_within(values: Column, owner: Column, times: np.ndarray | None = None) -> float:
    """The share of an owner's successive values that do not fall: by time, or else by row."""
    numbers = rough_numbers(values)
    order = np.lexsort((np.arange(len(numbers)) if times is None else times, owner.codes))
    steps = np.diff(numbers[order])[np.diff(owner.codes[order]) == 0]
    steps = steps[np.isfinite(steps)]
    return float(np.mean(steps >= 0)) if len(steps) and steps.any() else 0.0
