"""Tells logs, meters, surveys, life tables, counts and price lists apart."""

from typing import Literal

import numpy as np

from reliabstudy.data.datasets.measurements.headers import survey_headers
from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.profile import Export, is_unique, repeats, rises_within, share_filled
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.dates import read_dates
from reliabstudy.data.tables.numbers import rough_numbers
from reliabstudy.errors import StudyError

Sort = Literal["log", "meters", "survey", "lives", "history", "counts", "prices", "list"]
"""A `history` has ages at repeated failures. A `list` has a row for each asset or order."""

_STEADY = 0.9
_STILL_RUNNING = r"^(s|ok|right|left|interval|(run|in service|susp|cens|surv).*)$"


def sort_of(export: Export) -> Sort:
    if (
        best(export.numbers, headers.PRICE)
        and not export.dates
        and not best(export.plain, headers.ORDER)
    ):
        return "prices"
    if best(export.numbers, headers.FAILURES) and best(
        export.numbers, (*headers.EXPOSURE, *headers.DEMANDS)
    ):
        return "counts"
    if _is_plainly_a_survey(export):
        return "survey"
    if export.dates:
        return _dated_sort(export)
    return _undated_sort(export)


def _is_plainly_a_survey(export: Export) -> bool:
    """Counters have measuring points too, and a list of points has its design thicknesses."""
    if len(survey_headers(export.table)) > 1:
        return True
    if best(export.plain, headers.READING[:1]) or not best(export.names, headers.POINT[:1]):
        return False
    stated = [] if export.dates else ranked(export.plain, (*headers.NOMINAL, r"t.?min"))
    return bool(best([each for each in export.plain if each not in stated], headers.MEASURED))


def _dated_sort(export: Export) -> Sort:
    start = best(export.dates, headers.INSTALLED)
    ends = [
        each
        for each in ranked(export.dates, (*headers.REMOVED, *headers.FAILED_ON))
        if each is not start
    ]
    orders, asset = best(export.plain, (*headers.ORDER, *headers.WORK_TYPE[:2])), asset_of(export)
    if start and not orders and (ends or best(export.dates, headers.INSTALLED[:1])):
        return "lives" if ends else "list"
    if asset is None or (is_unique(asset) and not orders and not export.codes):
        return "list"
    if not orders and (value := measured(export, asset)):
        return (
            "meters"
            if _rises(export, value, asset) >= _STEADY and not best([value], headers.MEASURED[:1])
            else "survey"
        )
    return "log"


def _undated_sort(export: Export) -> Sort:
    age, asset = best(export.numbers, headers.AGE), asset_of(export)
    if best(export.plain, headers.ORDER) and not (age and asset):
        return "list"
    if age is None:
        return "lives" if len(export.filled) == len(export.numbers) == 1 else "list"
    status = best(export.plain, headers.LIFE_STATUS)
    if asset is None or (status and status.folded.str.contains(_STILL_RUNNING).any()):
        return "lives"
    if status and status.one_of(["end"]).any():
        return "history"
    if rises_within(age, asset) < 1:
        return "lives"
    return "survey" if measured(export, asset, age) else "log"


def asset_of(export: Export) -> Column | None:
    """The column that names the equipment of a table in which it comes up again and again."""
    named = [each for each in ranked(export.names, headers.POINT) if share_filled(each) > 0.5]
    small = len(export) < 10
    if named:
        return next((each for each in named if small or repeats(each)), None)
    taken = ranked(
        export.plain, (*headers.WORK_TYPE, *headers.MODE, *headers.LIFE_STATUS, *headers.ORDER)
    )
    free = [
        each
        for each in export.names
        if each not in taken and each not in export.numbers and repeats(each)
    ]
    return max(free, key=lambda each: len(each.levels), default=None) if export.dates else None


def measured(export: Export, asset: Column, time: Column | None = None) -> Column | None:
    """A column that each asset's rows follow up or down, as costs and codes do not."""
    costs = ranked(
        export.numbers,
        (*headers.COST, *headers.PLANNED_COST, *headers.DOWNTIME, *headers.LIMIT, *headers.NOMINAL),
    )
    values = [
        e
        for e in export.numbers
        if e not in (asset, time, *costs) and len(e.levels) > len(asset.levels)
    ]
    if named := best(values, (*headers.MEASURED[:1], *headers.READING, *headers.MEASURED)):
        return named
    if best(export.codes, (*headers.WORK_TYPE, *headers.MODE)):
        return None
    steady = (
        each for each in values if abs(_rises(export, each, asset, time) - 0.5) > _STEADY - 0.55
    )
    return next((each for each in steady if not is_unique(each) or each not in export.names), None)


def _rises(export: Export, value: Column, asset: Column, time: Column | None = None) -> float:
    try:
        times = rough_numbers(time) if time else read_dates(export.dates[0], required=False)
    except StudyError:
        times = np.arange(len(export), dtype=np.float64)
    return rises_within(value, asset, times)
