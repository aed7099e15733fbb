"""The events dataset of a drafted study."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.profile import Export, share_filled
from reliabstudy.data.starter.site import Link, Site
from reliabstudy.data.starter.sorting import measured
from reliabstudy.data.starter.writing import (
    Engineer,
    Node,
    Part,
    date_orders,
    one_or_list,
    settle_dates,
    settle_numbers,
)
from reliabstudy.data.tables.cells import MISSING
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.dates import as_date, look_like_dates, read_dates
from reliabstudy.data.tables.numbers import is_numeric, rough_numbers
from reliabstudy.errors import StudyError
from reliabstudy.plugin import Floats, counted

_NEARLY_ALL, _MANY_ROWS, _PARTIAL = 0.95, 20, 0.7
Window = tuple[datetime.date, datetime.date]


@dataclass(frozen=True)
class Logged:
    cost: Column | None
    window: Window | None


def event_time(log: Export) -> Column | None:
    """The most telling date that nearly all rows have; or else a meter reading."""
    dates = ranked(log.dates, headers.EVENT_TIME) or log.dates
    if not dates:
        return best(log.numbers, headers.AGE)
    most = max(map(share_filled, dates))
    return next(each for each in dates if share_filled(each) >= _NEARLY_ALL * most)


def add_dataset(part: Part, site: Site, time: Column, engineer: Engineer) -> Logged:
    log, node = site.log, part.node("datasets", "orders", kind="events")
    node.set(**log.source)
    cost = best(log.numbers, headers.COST)
    if not cost and (planned := best(log.numbers, headers.PLANNED_COST)):
        part.found.append(f"{planned.header} is no actual cost, and is not used.")
    stops = [
        e for e in ranked(log.numbers, headers.DOWNTIME) if not e.keys.is_in(["0", "1", ""]).all()
    ]
    if not ranked(site.asset, headers.ASSET) and not site.register:
        node.choose(f"No header names the equipment. Is it {site.asset[0].header}?")
    clock = [each for each in _after(time, log) if each in log.clocks and time in log.dates]
    roles = {"asset": one_or_list(site.asset), "time": one_or_list([time, *clock]), "cost": cost}
    node.set(columns=roles | {"downtime": stops[0] if stops else None})
    if stops:
        node.choose(f"Is {stops[0].header} in hours?").set(downtime_unit="hours")
    settle_numbers(node, cost)
    _leave_out(node, [site.asset[-1], time], cost, time if time in log.dates else None)
    settle_dates(node, orders := date_orders([time] * (time in log.dates), engineer))
    window = _observe(node, site, time, orders)
    others = {"assets": (site.register, _register), "meters": (site.meters, _meters)}
    for key, (link, fields_of) in others.items():
        if link:
            fields = fields_of(link, time, orders)
            if fields["date_format"]:
                node.choose(
                    f"The dates of {link.export.name} could be read either way. Is this right?"
                )
            if key == "meters":
                node.choose("Do the meters count running hours? If not, change the time_unit.")
            node.set(**{key: fields})
    return Logged(cost, window)


def _leave_out(node: Node, needed: list[Column], cost: Column | None, dates: Column | None) -> None:
    """The rows that would stop the run: those without an asset or a time, or with a stray text."""
    faults = {each: each.blank for each in needed}
    if cost:
        faults[cost] = np.isnan(rough_numbers(cost)) & ~cost.where(cost.folded.is_in(MISSING))
    if dates and not is_numeric(dates):
        faults[dates] = ~look_like_dates(dates) & ~np.isfinite(rough_numbers(dates))
    cells = {
        each: each.cells.filter(rows).unique().sort().to_list() for each, rows in faults.items()
    }
    if cells := {each: own for each, own in cells.items() if 0 < len(own) <= _MANY_ROWS}:
        rows = counted(int(np.any([faults[each] for each in cells], axis=0).sum()), "row")
        names = " or ".join(each.header for each in cells)
        node.choose(
            f"This leaves out {rows} whose {names} is blank or cannot be read. Mend them if you "
            "can."
        )
        node.set(where={each: {"not": one_or_list(own)} for each, own in cells.items()})


def _after(column: Column, log: Export) -> list[Column]:
    return list(log.table.columns[log.table.columns.index(column) + 1 :][:1])


def _seconds(time: Column, orders: list[str]) -> Floats | None:
    if len(orders) == 1:
        stated = time.source.spec.model_copy(update={"date_format": orders[0]})
        sources = [replace(each, spec=stated) for each in time.places.sources]
        time = replace(time, places=replace(time.places, sources=sources))
    try:
        return read_dates(time, required=False)
    except StudyError:
        return None


def _observe(node: Node, site: Site, time: Column, orders: list[str]) -> Window | None:
    seconds = _seconds(time, orders) if time in site.log.dates else None
    if seconds is None or len(np.unique(seconds[~np.isnan(seconds)])) < 2:
        node.choose(
            "When was the log kept? Each asset is taken as watched from its first row to its last."
        )
        node.set(observed="per_asset")
        return None
    window = _window(np.sort(seconds[~np.isnan(seconds)]))
    if not site.register and _come_and_go(site.asset[-1], seconds):
        node.choose(
            "Some assets seem to have come or gone, so each is taken as watched from its first "
            "row to its last. A register with their dates would be better."
        )
        node.set(observed="per_asset")
    else:
        node.choose(
            f"The rows run from {as_date(float(np.nanmin(seconds)))} to "
            f"{as_date(float(np.nanmax(seconds)))}. "
            "Was every asset watched for this whole time?"
        )
        node.set(observed=dict(zip(("from", "to"), window, strict=True)))
    return window


def _window(seconds: Floats) -> Window:
    """Out to the ends of the years, where that adds no more quiet than the log has within it."""
    first, last = as_date(float(seconds[0])), as_date(float(seconds[-1]))
    quiet = datetime.timedelta(seconds=2 * np.diff(seconds).max() * (len(seconds) > 2 * _MANY_ROWS))
    start, end = first.replace(month=1, day=1), last.replace(month=12, day=31)
    return start if first - start <= quiet else first, end if end - last <= quiet else last


def _come_and_go(asset: Column, seconds: Floats) -> bool:
    first, last = np.full((2, len(asset.levels)), np.nan)
    np.fmin.at(first, asset.codes, seconds)
    np.fmax.at(last, asset.codes, seconds)
    busy = np.bincount(asset.codes) >= _MANY_ROWS
    return bool(np.any(busy & (last - first < _PARTIAL * (np.nanmax(last) - np.nanmin(first)))))


def _in_the_logs_order(dates: list[Column | None], orders: list[str], hint: Column) -> str | None:
    """Exports of one site write their dates alike. Firsts of months show no order of their own."""
    for column in filter(None, dates):
        try:
            read_dates(column, required=False)
        except StudyError:
            readings = hint.source.readings.get(hint.header, "")
            known = [
                each for each in ("day_first", "month_first") if each.replace("_", " ") in readings
            ]
            dotted = ["day_first"] * bool(column.levels.str.contains(r"^\d\d?\.\d\d?\.").any())
            return next(iter([*orders[: len(orders) == 1], *known, *dotted]), None)
    return None


def _register(link: Link, hint: Column, orders: list[str]) -> dict[str, object]:
    register = link.export
    installed = best(register.dates, headers.INSTALLED)
    retired = best([each for each in register.dates if each is not installed], headers.REMOVED[:1])
    roles = {"asset": one_or_list(link.key), "installed": installed, "retired": retired}
    return {
        **register.source,
        "columns": roles | {"use": best(register.numbers, headers.USE)},
        "date_format": _in_the_logs_order([installed, retired], orders, hint),
        "where": {link.key[-1]: {"not": ""}} if link.key[-1].blank.any() else None,
    }


def _meters(link: Link, hint: Column, orders: list[str]) -> dict[str, object]:
    meters = link.export
    roles = {
        "asset": one_or_list(link.key),
        "time": meters.dates[0],
        "reading": measured(meters, link.key[-1]),
    }
    order = _in_the_logs_order([meters.dates[0]], orders, hint)
    return {**meters.source, "columns": roles, "date_format": order}
