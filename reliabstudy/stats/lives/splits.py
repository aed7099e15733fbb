"""Whether a column, or a few assets, plainly split lives that are treated as one population.

Each life is expected to have as many failures as the Nelson-Aalen hazard of all lives over the
ages that it served. No family is assumed, so a poor fit cannot pose as a split. A column is judged
by the log-rank sum of (O - E)^2 / E over its levels, and an asset by the binomial chance of its
failures. Bonferroni's rule shares the level among the columns and the assets. A split must also be
large, since a million lives make any trifle significant.

Failures must be exact, as those of a log are. Columns are tried one at a time, so the one that is
named may only stand in for the cause.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats, Integers
from reliabstudy.stats.observations.groups import Categories, natural_order
from reliabstudy.stats.observations.life_data import LifeData

_LEAST_EXPECTED = 5.0
_LEAST_SPREAD = 0.15
"""The standard deviation of the levels' relative rates: two halves that differ by a third."""
_LEAST_RATIO = 2.0
_FEW_ASSETS, _FEW_SHARE = 3, 0.1
_MOST_NUMBERS = 6
_THIRDS = ("its lowest third", "its middle third", "its highest third")


@dataclass(frozen=True)
class Split:
    """The `worst` level of a column, or else the worst assets, fail `ratio` times as often."""

    column: str | None
    worst: Sequence[str]
    ratio: float
    p_value: float
    numeric: bool = False


@dataclass(frozen=True, eq=False)
class _Tally:
    """Failures seen and expected at each of the `codes` that occur. `cell` leads there by row."""

    codes: Integers
    cell: Integers
    seen: Floats
    expected: Floats


def _sums(cell: Integers, values: Floats, size: int = 0) -> Floats:
    return np.bincount(cell, values, size).astype(np.float64)


def _expected(data: LifeData, failed: Floats) -> Floats:
    ages, cell = np.unique(data.lower, return_inverse=True)
    entered = np.searchsorted(ages, data.entry, side="right")
    joining = np.bincount(entered, data.count, len(ages) + 1)
    at_risk = np.cumsum(joining - np.bincount(cell + 1, data.count, len(ages) + 1))[:-1]
    rises = np.bincount(cell, failed) / np.where(at_risk > 0, at_risk, np.inf)
    spent = np.r_[0, np.cumsum(rises)]
    return np.asarray(data.count * (spent[cell + 1] - spent[entered]))


def _tally(column: Categories, failed: Floats, expected: Floats) -> _Tally:
    # A small group still carries the levels of the whole plant, which must not be walked.
    if len(column.levels) > len(column.codes):
        codes, cell = np.unique(column.codes, return_inverse=True)
    else:
        occurs = np.bincount(column.codes) > 0
        codes, cell = np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[column.codes]
    return _Tally(codes, cell, _sums(cell, failed), _sums(cell, expected))


def _ratio(seen: float, expected: float, all_seen: float, all_expected: float) -> float:
    """Against the rest, who are given half a failure where they have none."""
    return seen / expected * (all_expected - expected) / max(all_seen - seen, 0.5)


def _numbers(names: Sequence[str]) -> Floats | None:
    try:
        values = np.array([float(name) for name in names])
    except ValueError:
        return None
    return values if len(values) > _MOST_NUMBERS and np.isfinite(values).all() else None


def _column_split(name: str, column: Categories, tally: _Tally, assets: int) -> Split | None:
    texts = [column.levels[code] for code in tally.codes.tolist()]
    # A column from the log is blank for the very assets that never failed.
    filled = np.flatnonzero([bool(text) for text in texts])
    names: Sequence[str] = [texts[index] for index in filled.tolist()]
    seen, expected = tally.seen[filled], tally.expected[filled]
    lives = _sums(tally.cell, np.ones(len(tally.cell)))[filled]
    if not (seen.sum() and expected.sum()):
        return None
    expected = expected * seen.sum() / expected.sum()
    if (values := _numbers(names)) is not None:
        order = np.argsort(values)
        middles = (np.cumsum(expected[order]) - expected[order] / 2) / expected.sum()
        third = np.minimum(3 * middles, 2).astype(np.int64)
        seen, expected, lives = (_sums(third, each[order], 3) for each in (seen, expected, lives))
        names = _THIRDS
    elif len(names) >= assets:
        return None  # another name for the asset
    # Chosen by its expected failures alone, a level of a few lives is chosen for their length.
    large = (expected >= _LEAST_EXPECTED) & (lives >= _LEAST_EXPECTED)
    counts, due = seen[large], expected[large]
    if (rest := expected[~large].sum()) >= _LEAST_EXPECTED:
        counts, due = np.r_[counts, seen[~large].sum()], np.r_[due, rest]
    if len(due) < 2 or not counts.sum():
        return None
    due = due * counts.sum() / due.sum()
    statistic, freedom = float(np.sum((counts - due) ** 2 / due)), len(due) - 1
    if statistic - freedom < _LEAST_SPREAD**2 * due.sum():
        return None
    worst = int(np.argmax((seen - expected) / np.sqrt(np.maximum(expected, 1))))
    ratio = _ratio(seen[worst], expected[worst], seen.sum(), expected.sum())
    chance = float(special.chdtrc(freedom, statistic))
    return Split(name, [names[worst]], ratio, chance, values is not None)


def find_split(
    data: LifeData, assets: Categories, columns: Mapping[str, Categories], level: float
) -> Split | None:
    """The plainest split. Identical assets show one with a chance of about `level` at most."""
    failed = data.count * ~data.suspended
    expected = _expected(data, failed)
    each = _tally(assets, failed, expected)
    varied = {name: column for name, column in columns.items() if np.ptp(column.codes)}
    tries, size = len(varied) + 1, len(each.codes)
    total = float(each.seen.sum())
    odds, due_odds = each.seen * (total - each.expected), each.expected * (total - each.seen)
    suspects = np.flatnonzero((odds > _LEAST_RATIO * due_odds) & (each.expected > 0))
    counts, shares = each.seen[suspects], np.minimum(each.expected[suspects] / total, 1)
    chances = special.betainc(counts, total - counts + 1, shares) * size * tries
    actors = suspects[chances < level]
    if 0 < len(actors) <= max(_FEW_ASSETS, _FEW_SHARE * size):
        # A column must split the other assets too, or it only marks where the bad actors are.
        others = ~np.isin(each.cell, actors)
        failed, expected = failed * others, expected * others
    found = (
        _column_split(name, column, _tally(column, failed, expected), size)
        for name, column in varied.items()
    )
    best = min(filter(None, found), key=lambda split: (split.p_value, -split.ratio), default=None)
    if best and best.p_value * tries < level:
        return Split(best.column, best.worst, best.ratio, best.p_value * tries, best.numeric)
    if not len(actors):
        return None
    seen, due = each.seen[actors], each.expected[actors]
    tags = [assets.levels[code] for code in each.codes[actors].tolist()]
    excess = dict(zip(tags, np.round(seen - due, 6).tolist(), strict=True))
    tags.sort(key=lambda tag: (-excess[tag], natural_order((tag,))))
    ratio = _ratio(seen.sum(), due.sum(), each.seen.sum(), each.expected.sum())
    return Split(None, tags, ratio, float(chances.min()))
