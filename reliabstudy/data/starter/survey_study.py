"""A first study of thickness readings or pit depths."""

from collections.abc import Sequence

from reliabstudy.data.datasets.measurements.headers import NO_READING, survey_headers
from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.profile import Export, repeats
from reliabstudy.data.starter.sorting import asset_of, measured
from reliabstudy.data.starter.table_studies import unit_in
from reliabstudy.data.starter.writing import (
    Engineer,
    Part,
    date_orders,
    one_or_list,
    settle_dates,
)
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.tags import tags_of


def survey_study(export: Export, engineer: Engineer) -> Part:
    surveys, installed = survey_headers(export.table), best(export.dates, headers.INSTALLED[:1])
    wide = len(surveys) > 1
    limit, nominal = (best(export.numbers, each) for each in (headers.LIMIT, headers.NOMINAL))
    if limit and not wide and not _readings([each for each in export.plain if each is not limit]):
        limit = None  # "Min thickness" is then the least that was read
    point = best(export.names, headers.POINT) or asset_of(export) or next(iter(export.names), None)
    dates = [each for each in export.dates if each is not installed]
    time = None if wide else next(iter(dates), best(export.numbers, (*headers.AGE, "^year$")))
    free = [each for each in export.plain if each not in (point, time, limit, nominal)]
    values = (
        []
        if wide
        else _readings(free) or [e for e in [point and measured(export, point, time)] if e]
    )
    circuit = next((each for each in ranked(free, headers.CIRCUIT) if len(each.levels) > 1), None)
    unit = None if time is None or time in dates else unit_in(time)
    part = Part(
        "Remaining life",
        "Which points must be inspected or replaced, and by when?",
        unit or "years",
    )
    part.found.append(
        f"Measurements: {export.name}, with {len(export):,} "
        f"rows{' and a column for each survey' * wide}."
    )
    part.found += [f"The surveys: {', '.join(surveys)}."] * wide
    node = part.node("datasets", "survey", kind="measurements", **export.source)
    if values[1:]:
        node.choose(
            "Are all these columns readings of the same point? The worst of each row stands."
        )
    key = point and one_or_list(_key(point, [circuit, *ranked(free, headers.PLACE)]))
    node.set(columns={"asset": key, "time": time, "value": values and one_or_list(values)})
    settle_dates(node, date_orders(dates[:1], engineer))
    fields: dict[str, object] = {"data": "survey", "by": circuit}
    if best(values, headers.PIT) and not (time and point and repeats(point)):
        _pits(part, fields | {"limit": limit}, engineer)
    else:
        _walls(part, fields | {"nominal": nominal, "installed": installed}, limit, engineer)
    return part


def _readings(columns: Sequence[Column]) -> list[Column]:
    """Not those of an earlier survey, nor a mean where there is more."""
    found = ranked(columns, headers.MEASURED)
    found = ranked(found, headers.PIT) or found
    found = [each for each in found if not ranked([each], (NO_READING, r"prev|prior|\blast|date"))]
    return [each for each in found if not ranked([each], (r"\bavg|average|mean|\bmax",))] or found


def _key(point: Column, places: Sequence[Column | None]) -> list[Column]:
    """Points may be numbered anew in each circuit, and tubes in each row."""
    again = (e for e in places if e and len(tags_of([e, point]).levels) > len(point.levels))
    return [*again, point]


def _walls(part: Part, fields: dict[str, object], limit: Column | None, engineer: Engineer) -> None:
    given = limit or engineer.amount("What is the limit, such as the least thickness allowed?")
    node = part.node("steps", "walls", kind="degradation", **fields, limit=given)
    if given is None:
        part.notice = "The limit is not known, so there are rates but no dates."
        node.choose(
            "No column holds the limit, such as the least thickness. Give it to get dates.",
            "limit: 7",
        )
    if longest := engineer.amount(
        f"What is the longest interval between inspections, in {part.unit}?"
    ):
        node.set(max_interval=longest)
    else:
        node.choose(
            "What is the longest interval between inspections that your code allows?",
            "max_interval: 5",
        )
    node.note("To list the work up to a date, such as the next turnaround:", "horizon: 2031-04-01")


def _pits(part: Part, fields: dict[str, object], engineer: Engineer) -> None:
    part.subject, part.question = "Pitting", "How deep is the worst pit in the tubes not inspected?"
    tubes = engineer.amount("How many tubes are there in all?")
    node = part.node(
        "steps",
        "pit",
        kind="deepest_pit",
        **fields | ({} if tubes else {"limit": None}),
        population=tubes,
    )
    if not tubes:
        part.notice = "The number of tubes is not known, so nothing is said of the others."
        node.choose("How many tubes are there in all?", "population: 1000")
    if not (tubes and fields["limit"]):
        node.choose("How deep may a pit be?", "limit: 1.5")
