"""Which rows of a log are failures, planned renewals, or no work at all."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.profile import MOST_CODES, Export, tally
from reliabstudy.data.starter.writing import Engineer, one_or_list
from reliabstudy.data.tables.cells import fold
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.numbers import rough_numbers
from reliabstudy.stats.arrays import Flags

_YES = r"x|y|yes|true|1"
_CORRECTIVE = r"cm|em|bd|f|(fail|break|corr|emerg|unplan|trip).*"
_PLANNED = r"pm|pm02|(prev|plan|sched|overh|repl|renew).*"
_RENEWING = r"(?i)replac|renew|overhaul|change ?out|exchang|rebuil"
_CANCELLED = r"can|cancel\w*"
_OFTEN = 0.03
_DEAR = 0.15
"""Planned work that costs this share of a failure is more than a check."""


@dataclass(frozen=True)
class Rule:
    """Some codes of a column, or a pattern in it. `doubt` is empty once an engineer has chosen."""

    column: Column
    codes: Sequence[str]
    doubt: str = ""
    words: Column | None = None

    @property
    def rows(self) -> Flags:
        said = _speak_of_renewal(self.words) if self.words else True
        return np.asarray(self.column.one_of(self.codes) & said)

    @property
    def match(self) -> dict[Column, object]:
        said = {self.words: {"matches": _RENEWING.removeprefix("(?i)")}} if self.words else {}
        return {self.column: one_or_list(self.codes), **said}


def _speak_of_renewal(text: Column) -> Flags:
    return text.cells.str.contains(_RENEWING).to_numpy()


def _like(column: Column, pattern: str) -> list[str]:
    return [code for code, _ in tally(column) if re.fullmatch(pattern, code, re.IGNORECASE)]


def coded(log: Export, asset: Sequence[Column]) -> list[Column]:
    """The columns that may say what a row is, the likeliest first."""
    few = [each for each in log.plain if len(each.levels) <= MOST_CODES and each not in asset]
    named = ranked(few, (*headers.BREAKDOWN, *headers.WORK_TYPE, *headers.MODE))
    return list(dict.fromkeys([*named, *(each for each in log.codes if each in few)]))


def _asked(
    engineer: Engineer, question: str, columns: Sequence[Column], likely: Rule | None
) -> Rule | None:
    """The likely rule, if there is no answer."""
    if not columns:
        return likely
    column = likely.column if likely else columns[0]
    if columns[1:]:
        shown = [
            f"{e.header}: {', '.join(c or '(blank)' for c, _ in tally(e)[:6])}" for e in columns
        ]
        picked = engineer.pick(
            f"{question} First, which column shows it?",
            shown,
            [columns.index(column)] if likely else [],
        )
        if not picked:
            return likely if picked is None else None
        column = columns[picked[0]]
    counts = tally(column)
    proposed = [
        at
        for at, (code, _) in enumerate(counts)
        if likely and column is likely.column and code in likely.codes
    ]
    options = [f"{code or '(blank)'} ({rows:,} rows)" for code, rows in counts]
    if (
        picked := engineer.pick(
            f"{question} Choose its codes in {column.header}.", options, proposed
        )
    ) is None:
        return likely
    words = likely.words if likely and picked == proposed else None
    return Rule(column, [counts[at][0] for at in picked], words=words) if picked else None


def failures(columns: Sequence[Column], engineer: Engineer) -> Rule | None:
    kinds = ranked(columns, (*headers.WORK_TYPE, *headers.LIFE_STATUS)) or list(columns)
    signs = (
        (ranked(columns, headers.BREAKDOWN), _YES, "The breakdown flag is taken to mark them."),
        (kinds, _CORRECTIVE, "These codes read as corrective work."),
        (kinds, "pm01", "PM01 is SAP's default for corrective work, but each site sets its own."),
    )
    found = (
        Rule(column, codes, why)
        for own, pattern, why in signs
        for column in own
        if (codes := _like(column, pattern))
    )
    return _asked(engineer, "Which rows are failures?", columns, next(found, None))


def renewals(
    log: Export, columns: Sequence[Column], failure: Rule, cost: Column | None, engineer: Engineer
) -> Rule | None:
    """Planned orders are often checks, which renew nothing. Their words or costs must tell."""
    found = (
        Rule(column, codes)
        for column in ranked(columns, headers.WORK_TYPE)
        if (codes := _like(column, _PLANNED))
    )
    planned = next(found, None) or _by_their_words(log, columns, failure)
    likely = _with_evidence(log, planned, failure, cost) if planned else None
    return _asked(engineer, "Which planned work makes a part as good as new?", columns, likely)


def _by_their_words(log: Export, columns: Sequence[Column], failure: Rule) -> Rule | None:
    """A site's own order types, of which some orders speak of a replacement."""
    for column, text in product(ranked(columns, headers.WORK_TYPE)[:1], log.texts):
        saying = _speak_of_renewal(text)
        rows = {code: column.one_of([code]) for code, _ in tally(column)}
        if codes := [
            c for c, own in rows.items() if failure.rows[own].mean() < _OFTEN < saying[own].mean()
        ]:
            return Rule(column, codes)
    return None


def parts_named(log: Export, planned: Rule, failure: Rule, mode: Column) -> list[dict[str, object]]:
    """Rules that give planned orders without a mode the one that their text names."""
    bare, found = planned.rows & mode.blank & ~failure.rows, list[dict[str, object]]()
    codes = [code for code, _ in tally(mode.take(np.flatnonzero(failure.rows))) if len(code) > 2]
    for text in log.texts:
        said = {
            code: bare & text.where(text.folded.str.contains(fold(code), literal=True))
            for code in codes
        }
        # The longest name comes last, since a later rule overrides an earlier one.
        for code in sorted((each for each in codes if said[each].any()), key=len):
            where = {planned.column: one_or_list(planned.codes), mode: "", text: {"contains": code}}
            found.append(
                {"where": where, "set": {mode: code}, "reason": "Its text names the part."}
            )
        bare &= ~np.any(list(said.values()), axis=0)
    return found


def _with_evidence(log: Export, planned: Rule, failure: Rule, cost: Column | None) -> Rule | None:
    rows = planned.rows & ~failure.rows
    if not rows.any():
        return None
    for text in log.texts:
        if (count := int(np.sum(_speak_of_renewal(text) & rows))) > 0:
            why = (
                f"{count:,} of the {rows.sum():,} planned orders speak of a replacement or an "
                "overhaul."
            )
            return Rule(planned.column, planned.codes, why, text)
    costs = np.nan_to_num(rough_numbers(cost)) if cost else np.zeros(len(rows))
    usual, failing = np.median(costs[rows]), np.median(costs[failure.rows])
    if usual >= _DEAR * failing > 0:
        why = (
            f"These planned orders typically cost {usual:,.0f}, against {failing:,.0f} for a "
            "failure, so they look like replacements."
        )
        return Rule(planned.column, planned.codes, why)
    return None


def void_rows(log: Export) -> list[dict[str, object]]:
    """Exclusions, each with its reason."""
    found: list[dict[str, object]] = []
    for status in ranked(log.plain, (*headers.ORDER_STATUS, r"^system status \(")):
        if status.folded.str.contains("dlfl").any():
            found.append(
                {"where": {status: {"contains": "DLFL"}}, "reason": "The order was deleted."}
            )
        if codes := _like(status, _CANCELLED):
            found.append(
                {"where": {status: one_or_list(codes)}, "reason": "The order was cancelled."}
            )
    if (task := best(log.plain, headers.TASK)) and (codes := _like(task, _YES)):
        found.append(
            {"where": {task: one_or_list(codes)}, "reason": "It is a task of another order."}
        )
    return found
