"""A log's running clock, from a table of meter readings and the register's shares of use."""

from collections.abc import Sequence

import numpy as np

from reliabstudy.data.logs.event_log import Assets
from reliabstudy.data.logs.running_clock import Meters, RunningClock
from reliabstudy.data.logs.specs import MetersSpec
from reliabstudy.data.tables.cells import DAY
from reliabstudy.data.tables.column import NO_ROW, Column
from reliabstudy.data.tables.layout import Layout
from reliabstudy.data.tables.moments import read_moments
from reliabstudy.data.tables.reading import read_table, selected
from reliabstudy.data.tables.roles import amounts, identities, role_columns, with_tags
from reliabstudy.data.tables.specs import unit_factor
from reliabstudy.data.tables.table import Table
from reliabstudy.data.tables.tags import rows_in, shared_parts, tags_of
from reliabstudy.errors import invalid_field
from reliabstudy.plugin import Context, counted, listed, percent
from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.time_units import days_in

_FAST = 1.05
"""A meter of time may gain this much on the calendar, and a day, before it is disbelieved."""

_NOTABLE = 0.1
_NAMED = 3

NO_METERS = Meters(np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros(0))


def read_meters(
    spec: MetersSpec, log: Table, key: Sequence[Column], unit: str, scale: float, context: Context
) -> tuple[Meters, Integers, Layout]:
    """The meters, the one of each asset in `key`, and how they were read.

    `scale` turns the log's clock into the study's unit.
    """
    unit, roles = spec.unit or unit, spec.columns
    factor = unit_factor(unit, context.units.time_unit, ("meters", "unit")) / scale
    table = read_table(spec, roles.all_headers(), context, "meters", log, ("meters",))
    table = selected(with_tags(table, roles), context)
    (column,) = role_columns(table, roles, "reading", required=True)
    table = table.without(np.isnan(amounts(column, False, unit)), "the reading is blank")
    ours, theirs = shared_parts(key, role_columns(table, roles, "asset", required=True))
    own, tags = tags_of(ours), identities(theirs)
    meter, of_asset = rows_in(tags, tags), rows_in(tags, own)
    time = read_moments(role_columns(table, roles, "time", required=True))
    run = amounts(table.require(column.header), True, unit) * factor
    order = _in_order(table, meter, time, run, np.isin(meter, of_asset))
    if not len(order):
        theirs_too = "".join(f", and the meters '{each}'" for each in tags.cells.head(1))
        message = f"no asset has two readings. The log has '{own.cells[0]}'{theirs_too}."
        raise invalid_field("meters", f"{message} Check the columns of both.")
    advance = _advances(table, order, meter[order], time[order], run[order], unit, context)
    meters = Meters(meter[order], time[order], np.cumsum(advance))
    layout = table.take(order).record()
    return meters, np.where(np.isin(of_asset, meters.meter), of_asset, NO_ROW), layout


def _in_order(table: Table, meter: Integers, time: Floats, run: Floats, wanted: Flags) -> Integers:
    """The readings that count, by meter and time. Of several at one time, the highest stands."""
    table.note(~wanted, "its asset is not in the log or the register", "left_out")
    order = np.lexsort((run, time, meter))
    order = order[wanted[order]]
    same = (np.diff(meter[order]) == 0) & (np.diff(time[order]) == 0)
    outdone = order[np.r_[same, False][: len(order)]]
    table.note(_flags(outdone, len(table)), "another reading has the same time", "left_out")
    order = order[~np.r_[same, False][: len(order)]]
    lone = np.bincount(meter[order], minlength=len(table))[meter[order]] == 1
    table.note(_flags(order[lone], len(table)), "it is its asset's only reading", "left_out")
    return np.asarray(order[~lone])


def _flags(rows: Integers, size: int) -> Flags:
    return np.asarray(np.bincount(rows, minlength=size) > 0)


def _advances(
    table: Table,
    rows: Integers,
    meter: Integers,
    time: Floats,
    run: Floats,
    unit: str,
    context: Context,
) -> Floats:
    """How far each reading is beyond the one before. One that falls has started again from zero."""
    follows = np.diff(meter, prepend=NO_ROW) == 0
    gap, rise = (np.diff(each, prepend=0) * follows for each in (time, run))
    reset = rise < 0
    advance = np.where(reset, run, rise)
    fast = (advance > _FAST * gap + DAY) & (days_in(unit) is not None)
    if 2 * fast.sum() > np.count_nonzero(advance):
        message = (
            f"read as {unit}, most of these meters run faster than the calendar "
            f"({table.places.first(_flags(rows[fast], len(table)))}). Set their `unit`."
        )
        raise invalid_field("meters", message)
    gained, passed = (np.bincount(meter, each * ~fast)[meter] for each in (advance, gap))
    usual = np.where(passed > 0, gained / np.maximum(passed, 1), 1)
    if (resets := _flags(rows[reset & ~fast], len(table))).any():
        table.note(resets, "the meter fell, and is taken to have started again from zero")
        context.caution(
            "meter_reset",
            f"A meter fell {counted(int(resets.sum()), 'time')} ({table.places.first(resets)}), "
            "and is taken to have started again from zero just after its last reading.",
        )
    if (faulty := _flags(rows[fast], len(table))).any():
        table.note(faulty, "the meter gained more than the time that passed; its mean use applies")
        context.caution(
            "meter_too_fast",
            f"{counted(int(faulty.sum()), 'meter reading')} would mean more running than the time "
            f"that passed ({table.places.first(faulty)}). The meter's mean use applies there. "
            "Look for a slip of the pen.",
            leading=True,
        )
    return np.where(fast, usual * gap, advance)


def running_clock(
    meters: Meters, meter: Integers, use: Floats, assets: Assets, context: Context
) -> RunningClock:
    """An asset with neither meter nor `use` runs as the metered do on average, or all the time."""
    metered, watched = meter != NO_ROW, assets.end > assets.start
    usual = float(meters.mean_use(meter[metered]).mean()) if metered.any() else 1.0
    if len(unknown := np.flatnonzero(~metered & np.isnan(use) & watched)):
        names = listed(assets.tags.take(unknown[:_NAMED]).texts())
        taken = "as the metered ones do on average" if metered.any() else "all the time"
        context.caution(
            "use_not_known",
            f"{counted(len(unknown), 'asset')} ({names}) of {int(watched.sum()):,} had no meter "
            f"and no share of `use` in the register. They are taken to run {taken}.",
            leading=len(unknown) >= _NOTABLE * watched.sum(),
        )
    _caution_outside(meters, meter[metered & watched], assets, metered & watched, context)
    return RunningClock(meters, meter, np.where(np.isnan(use), usual, use))


def _caution_outside(
    meters: Meters, meter: Integers, assets: Assets, rows: Flags, context: Context
) -> None:
    start, end = assets.start[rows], assets.end[rows]
    first, last = meters.time[meters.first(meter)], meters.time[meters.last(meter)]
    outside = end - start - np.maximum(np.minimum(end, last) - np.maximum(start, first), 0)
    if (beyond := outside > DAY).any():
        share = float(outside.sum() / np.sum(end - start))
        context.caution(
            "outside_meter_readings",
            f"For {counted(int(beyond.sum()), 'asset')}, part of the window lies before the first "
            f"or after the last meter reading: {percent(share, 2)} of all the time watched. Each "
            "is taken to run at its mean use there.",
            leading=share >= _NOTABLE,
        )
