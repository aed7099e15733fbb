"""A first study for an export: its likely columns, its codes, and the choices left to make."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

import numpy as np

from reliabstudy.data.starter.survey import Survey, commonest_codes, commonest_words, survey
from reliabstudy.data.tables.cells import DAY
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.dates import read_dates
from reliabstudy.data.tables.formats.grid import Request
from reliabstudy.data.tables.reading import file_tables, without_summaries
from reliabstudy.data.tables.specs import TableSpec
from reliabstudy.data.tables.table import Table
from reliabstudy.errors import StudyError
from reliabstudy.plugin import counted

_HEAD = """\
# A first study of {name}. Settle each line marked CHOOSE, then run it.
format: 1
title: {title}
question: How often does this equipment fail, and would planned replacement pay?
currency: {currency}  # CHOOSE the currency of your costs.
report:  # Remove these two lines once the choices are settled.
  notice: Draft. The choices marked CHOOSE in the study are still guesses.
"""
_LOG = """\
time_unit: {unit}

datasets:
  orders:
    kind: events
    file: {file}
    # CHOOSE what one piece of equipment is: a column, or a list of columns.
    columns: {{{roles}}}{notes}
    # CHOOSE the window in which the log was kept.{span}
    observed: per_asset
    # A register lets assets without any row count too:
    # assets: {{file: register.csv, columns: {{asset: Tag, installed: Installed}}}}

{found}
definitions:
  faults:
    data: orders
    # CHOOSE what a failure is. {basis}{example}
    failure: {failure}
    # CHOOSE what makes an asset as good as new: failure, a match, a list of these, or none.
    renewal: failure
    # CHOOSE the age of an asset that is older than the log: new, since_installed or drop.
    first_life: drop
    # CHOOSE within how many {unit} two orders are one event.
    # merge_within: 1
    # CHOOSE whether a row that repeats another in every cell is a copy: exclude, or keep.
    duplicates: exclude

steps:
  rate: {{kind: constant_rate, data: faults}}
  trend: {{kind: trend_test, data: faults}}
  worst: {{kind: bad_actors, data: faults}}
  life: {{kind: fit, data: faults, b_lives: [10]}}
"""
_LIVES = """\
time_unit: hours  # CHOOSE the unit of the ages.

datasets:
  units:
    kind: life
    file: {file}
    # CHOOSE the column of ages, and that of the status. Without a status, every unit failed.
    columns: {{{roles}}}
    # CHOOSE which codes are failures, and which are units that have not failed.
    {status}

{found}
steps:
  rate: {{kind: constant_rate, data: units}}
{model}
"""
_FIT = "  life: {kind: fit, data: units, b_lives: [10]}"
_WEIBAYES = """\
  # CHOOSE the shape from experience, since the failures are too few to fit one: 1 is by chance,
  # and 2 to 4 is usual for wear.
  life: {kind: weibayes, data: units, shape: 2, b_lives: [10]}"""
_FEWEST_TO_FIT = 3
_DECISION = """\
  # CHOOSE your costs, and remove the # from the next three lines, to end in a decision.
#  best_age: {kind: age_replacement, model: life, costs: job}
#costs:
#  job: {planned: 1000, unplanned: 10000}
"""


def starter_study(content: bytes, path: str) -> str:
    spec = TableSpec.model_validate({"file": path})
    name = PurePosixPath(path)
    found = survey(without_summaries(file_tables(content, Request(path, spec, ()), name.name)[0]))
    head = _HEAD.format(
        name=_quoted(name.name),
        title=_quoted(f"Failures in {name.stem}"),
        currency=found.currency or "USD",
    )
    listing = "".join(f"# {line}\n" for line in _findings(found.table, found.codes, found.texts))
    common = {"file": _quoted(path), "found": listing}
    if found.asset is None:
        return head + _LIVES.format(**_life_choices(found), **common) + _DECISION
    return head + _LOG.format(**_log_choices(found, found.asset), **common) + _DECISION


def _life_choices(found: Survey) -> dict[str, str]:
    statuses, column = found.statuses(), found.status
    named = ", ".join(f"{status}: {_listed(codes)}" for status, codes in statuses.items())
    suspended = column.one_of(statuses.get("suspended", ())).sum() if column else 0
    return {
        "roles": _roles(time=found.time, status=column, asset=found.tag),
        "status": f"status: {{{named}}}" if named else "# status: {failed: [1], suspended: [0]}",
        "model": _FIT if len(found.table) - suspended >= _FEWEST_TO_FIT else _WEIBAYES,
    }


def _log_choices(found: Survey, asset: Column) -> dict[str, str]:
    notes, span = _about_dates(found.time) if found.dated else ("", "")
    if found.restored:
        role = _roles(restored=found.restored)
        notes += f"\n    # If the asset was down until the work ended, add to the columns: {role}"
    if blank := int(asset.blank.sum()):
        notes += f"\n    # CHOOSE: this leaves out {counted(blank, 'row')} without an asset."
        notes += f"\n    where: {{{_quoted(asset.header)}: {{not: null}}}}"
    example = "".join(
        f"\n    # For words in a text: {{{_quoted(text.header)}: {{contains: [leak, seal]}}}}"
        for text in found.texts[:1]
    )
    plain = found.failure()
    return {
        "unit": "days" if found.dated else "hours",
        "roles": _roles(asset=asset, time=found.time, cost=found.cost),
        "notes": notes,
        "span": span,
        "basis": "This looks like a breakdown." if plain else "This is only what is commonest.",
        "example": example,
        "failure": _match(plain[0], _listed(plain[1])) if plain else _commonest(found, asset),
    }


def _commonest(found: Survey, asset: Column) -> str:
    if column := found.status:
        return _match(column, _listed([commonest_codes(column)[0][0]]))
    if found.texts and (words := commonest_words(found.texts[0])):
        return _match(found.texts[0], f"{{contains: {_quoted(words[0][0])}}}")
    return _match(asset, "{not: null}")


def _match(column: Column, condition: str) -> str:
    return f"{{{_quoted(column.header)}: {condition}}}"


def _roles(**columns: Column | None) -> str:
    return ", ".join(f"{role}: {_quoted(each.header)}" for role, each in columns.items() if each)


def _listed(codes: Sequence[str]) -> str:
    return f"[{', '.join(map(_quoted, codes))}]"


def _quoted(text: str) -> str:
    plain = re.fullmatch(r"\w[\w./-]*( \w+)*", text) and text.lower() != "null"
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())


def _findings(table: Table, codes: Sequence[Column], texts: Sequence[Column]) -> Iterator[str]:
    yield f"{len(table):,} rows, with the columns {', '.join(map(_quoted, table.headers))}."
    tallies = [(f"Codes in {_quoted(each.header)}", commonest_codes(each)) for each in codes]
    tallies += [
        (f"Commonest words in {_quoted(each.header)}", commonest_words(each)) for each in texts
    ]
    for heading, entries in tallies:
        yield f"{heading}, with their rows:"
        cells = [f"{_quoted(text)} {rows:,}" for text, rows in entries]
        yield from (f"  {', '.join(cells[start : start + 6])}" for start in range(0, len(cells), 6))


def _about_dates(column: Column) -> tuple[str, str]:
    """A line that asks for the date format if that is in doubt, and a comment on the span."""
    try:
        seconds = read_dates(column, required=False)
    except StudyError as error:
        doubt = _quoted(error.problems[0].message)
        return f"\n    # CHOOSE, since {doubt}\n    # date_format: day_first", ""
    first, last = (
        np.datetime64(int(each // DAY), "D") for each in (np.nanmin(seconds), np.nanmax(seconds))
    )
    return "", f" If it was the same for all assets:\n    # observed: {{from: {first}, to: {last}}}"
