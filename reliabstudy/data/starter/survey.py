"""What the columns of an export seem to be, going by their headers and their cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reliabstudy.data.logs.log_reading import ASSET_HEADER
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.currencies import CODES
from reliabstudy.data.tables.dates import is_compact_date
from reliabstudy.data.tables.numbers import is_numeric
from reliabstudy.data.tables.table import Table

_TIME = re.compile("date|datum|time|hours|age|cycles|days|miles|reading", re.IGNORECASE)
_CODE = re.compile("type|mode|code|class|status|event", re.IGNORECASE)
_COST = re.compile("cost|kosten", re.IGNORECASE)
_FINISH = re.compile("finish|complet|restored|\\bend", re.IGNORECASE)
_BREAKDOWN = re.compile("breakdown|ausfall", re.IGNORECASE)
_DATE = r"^\S+[-/. ]\S+[-/., ]+[0-9]{2,4}"
_MOST_CODES, _MOST_WORDS = 30, 24
_COMMON_WORDS = frozenset({"with", "from", "that", "this", "will", "have", "when", "been"})
_YES = re.compile("x|y|yes|true|1", re.IGNORECASE)
# The usual codes of corrective work in SAP and Maximo, and plain words for it.
_FAILED = re.compile("pm01|cm|em|bd|f|(fail|break|corr|emerg|unplan|trip).*", re.IGNORECASE)
_RUNNING = re.compile("s|ok|right|(run|in service|operat|work|susp|cens|surv).*", re.IGNORECASE)


@dataclass(frozen=True)
class Survey:
    """A table without an `asset` is one of lives, which a `tag` may name. Any other is a log."""

    table: Table
    time: Column
    dated: bool
    asset: Column | None
    tag: Column | None
    restored: Column | None
    cost: Column | None
    codes: Sequence[Column]
    texts: Sequence[Column]

    @property
    def status(self) -> Column | None:
        return _headed(self.codes, _CODE) or next(iter(self.codes), None)

    @property
    def currency(self) -> str | None:
        found = (code for each in self.codes for code, _ in commonest_codes(each))
        return next((code for code in found if code in CODES), None)

    def failure(self) -> tuple[Column, list[str]] | None:
        """A column and its codes that plainly mean a breakdown or corrective work."""
        flags = [(each, _YES) for each in self.codes if _BREAKDOWN.search(each.header)]
        for column, pattern in (*flags, *((each, _FAILED) for each in self.codes)):
            if codes := _codes_like(column, pattern):
                return column, codes
        return None

    def statuses(self) -> dict[str, list[str]]:
        """The codes of the status column whose meaning is plain."""
        if (column := self.status) is None:
            return {}
        found = {"failed": _codes_like(column, _FAILED), "suspended": _codes_like(column, _RUNNING)}
        return {name: codes for name, codes in found.items() if codes}


def survey(table: Table) -> Survey:
    dates = [each for each in table.columns if _looks_dated(each)]
    numbers = [each for each in table.columns if each not in dates and is_numeric(each)]
    if not dates and not numbers:
        raise table.error("no column holds dates or ages. Export one with the work orders.")
    times = [each for each in dates if not _FINISH.search(each.header)] or dates or numbers
    time = _headed(times, _TIME) or times[0]
    words = [each for each in table.columns if each not in (*dates, *numbers)]
    rest = [each for each in (*words, *numbers) if each is not time]
    # Of a location and the equipment in it, the finer is likelier to be what fails.
    repeating = [each for each in rest if len(each.levels) < len(table)]
    named = _headed(sorted(repeating, key=lambda each: -len(each.levels)), ASSET_HEADER)
    asset = named or (rest[0] if rest and dates else None)
    most = min(_MOST_CODES, max(len(table) - 1, 2))
    few = [each for each in rest if each is not asset and len(each.levels) <= most]
    codes = [
        each
        for each in few
        if each in words or _CODE.search(each.header) or _BREAKDOWN.search(each.header)
    ]
    return Survey(
        table=table,
        time=time,
        dated=bool(dates),
        asset=asset,
        tag=_headed(rest, ASSET_HEADER),
        restored=_headed([each for each in dates if each is not time], _FINISH),
        cost=_headed(numbers, _COST),
        codes=codes,
        texts=[
            each for each in words if each is not asset and each not in codes and _is_prose(each)
        ],
    )


def _headed(columns: Sequence[Column], header: re.Pattern[str]) -> Column | None:
    return next((each for each in columns if header.search(each.header)), None)


def _codes_like(column: Column, pattern: re.Pattern[str]) -> list[str]:
    return [code for code, _ in commonest_codes(column) if pattern.fullmatch(code)]


def _looks_dated(column: Column) -> bool:
    serial = is_numeric(column) and bool(re.search("date|datum", column.header, re.IGNORECASE))
    given = column.levels.filter(column.levels != "")
    written = (
        given.str.contains(_DATE)
        & (given.str.len_chars() < 40)
        & ~given.str.contains(r"^[A-Za-z]+-")
    )
    return (
        serial
        or is_compact_date(column)
        or (not is_numeric(column) and 5 * written.sum() > 4 * len(given))
    )


def _is_prose(column: Column) -> bool:
    return bool(2 * column.levels.str.contains(" ").sum() > len(column.levels))


def commonest_codes(column: Column) -> list[tuple[str, int]]:
    return Counter(column.categories().texts()).most_common()


def commonest_words(column: Column) -> list[tuple[str, int]]:
    rows = (
        column.cells.str.to_lowercase()
        .str.extract_all(r"\p{L}{4,}")
        .list.unique(maintain_order=True)
    )
    words = Counter(word for row in rows.to_list() for word in row if word not in _COMMON_WORDS)
    return words.most_common(_MOST_WORDS)
