"""The readings and the points that do not go with the rest."""

from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, quietly
from reliabstudy.stats.degradation.series import Series

_MAD = 1.4826
_FEWEST = 8
_SPIKE, _JUMP, _CROOKED, _APART, _FASTER, _TURNED = 5.0, 4.0, 8.0, 3.5, 3.0, 4.0
"""Each in robust standard deviations."""
_LEAST_JUMP, _SURE_JUMP = 0.1, 0.3
"""Shares of the usual margin to the limit."""


@dataclass(frozen=True, eq=False)
class Screen:
    """Flags for each reading: a `spike` that its neighbours contradict, and a `restart` as if new.

    The others are for each point. A `crooked` one has readings on no line, and one that lies
    `apart` goes much faster than the rest. A `stranger` has one reading, which is unlike the
    others'. One that seems `faster` at its last reading has `turned` if noise can hardly explain
    that, even among many points. `quickening` is a t statistic of all their bends.
    """

    spike: Flags
    restart: Flags
    grew: Flags
    crooked: Flags
    apart: Flags
    stranger: Flags
    faster: Flags
    turned: Flags
    quickening: float

    @property
    def alone(self) -> Flags:
        """The points that are not to be drawn towards the rest."""
        return self.apart | self.crooked | self.faster


def _scatter(values: Floats, least: float) -> float:
    """Infinite where there are too few to tell."""
    values = values[np.isfinite(values)]
    return max(_MAD * float(np.median(np.abs(values))), least) if len(values) >= _FEWEST else np.inf


def _t_statistic(values: Floats) -> float:
    spread = values.std(ddof=1) if len(values) >= _FEWEST else 0
    return float(values.mean() / spread * np.sqrt(len(values))) if spread else 0.0


@quietly
def _steps(series: Series) -> tuple[Floats, Floats]:
    """The loss since the reading before, and what it has beyond the usual rate."""
    lost, span = (
        np.where(series.follows, np.diff(each, prepend=0), np.nan)
        for each in (series.loss, series.time)
    )
    usual = np.median((lost / span)[series.follows]) if series.follows.any() else 0
    return lost, lost - usual * span


@quietly
def _bends(series: Series) -> Floats:
    """How far each reading lies under its neighbours' chord, scaled to the noise of one reading."""
    before, after = (np.roll(series.time, shift) for shift in (1, -1))
    share = (series.time - before) / (after - before)
    chord = (1 - share) * np.roll(series.loss, 1) + share * np.roll(series.loss, -1)
    inner = series.follows & np.roll(series.follows, -1)
    return np.where(inner, (chord - series.loss) / np.sqrt(1 + share**2 + (1 - share) ** 2), np.nan)


def _excess_rates(series: Series, noise: float, least: float) -> Floats:
    """Each point's rate above the usual, over what the spread and its own noise would allow."""
    rates, spans = series.long_term, series.time[series.last] - series.time[series.first]
    if not (known := np.isfinite(rates)).any():
        return rates
    excess, blur = (
        rates - np.median(rates[known]),
        2 * (noise / spans) ** 2 if noise < np.inf else 0 * spans,
    )
    spread = _scatter(excess, least / spans.max()) ** 2
    return np.asarray(excess / np.sqrt(max(spread - np.median(blur[known]), 0) + blur))


@quietly
def screen(series: Series, limit: Floats, noise: float | None, straight: bool) -> Screen:
    """Bends are held against a point only if its path should be `straight`."""
    margin = float(np.median(np.abs(limit - series.loss[series.first])))
    margin = margin if margin < np.inf else float(np.ptp(series.loss))
    least, (_, excess) = 2e-3 * margin, _steps(series)
    usual, onward = _scatter(excess, least), np.roll(excess, -1)
    smaller = np.minimum(np.abs(excess), np.abs(onward))
    spike = (smaller > _SPIKE * usual) & (np.abs(excess + onward) < smaller / 2)

    rest = series.where(~spike)
    noise = noise or _scatter(_bends(rest), least)
    jump = min(_JUMP * min(noise * np.sqrt(2), usual), _SURE_JUMP * margin)
    restart = np.zeros_like(spike)
    restart[~spike] = -_steps(rest)[0] > max(jump, _LEAST_JUMP * margin)

    pieces = Series(np.cumsum(~rest.follows | restart[~spike]) - 1, rest.time, rest.loss)
    bends, latest = _bends(pieces) / noise, pieces.owner[rest.last]
    last = np.where(pieces.counts > 2, bends[pieces.last - 1], np.nan)[latest]
    curves = np.bincount(pieces.owner, np.nan_to_num(bends))[pieces.counts > 2].astype(np.float64)
    levels = series.loss[series.last] - np.median(series.loss[series.last])
    crooked = rest.any(np.abs(bends) > _CROOKED) & straight
    faster = (last > _FASTER) & (pieces.short_term > 1.25 * pieces.long_term)[latest] & straight
    return Screen(
        spike,
        restart,
        series.short_term < 0,
        crooked,
        (_excess_rates(pieces, noise, least) > _APART)[latest],
        (series.counts == 1) & (np.abs(levels) > _SPIKE * _scatter(levels, least)),
        faster,
        faster & (last > _TURNED) | crooked & (pieces.short_term > pieces.long_term)[latest],
        max(_t_statistic(last[np.isfinite(last)]), _t_statistic(curves)) * straight,
    )
