"""When each point is due: by its own rates, by the pooled model, and by the earlier of the two."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reliabstudy.models.degradation.degradation.fields import Action, Point
from reliabstudy.models.degradation.degradation.points import Points
from reliabstudy.models.degradation.degradation.pooling import Oddities
from reliabstudy.plugin import Estimate, Floats
from reliabstudy.stats.degradation.paths import Paths, Pooled
from reliabstudy.stats.observations.measurements import Clock


@dataclass(frozen=True, eq=False)
class Dues:
    """`life`, `interval` and `pooled` count from a point's last reading, and the rest from today.

    `pooled` has rows for the median life and its two bounds. `every` is the earlier interval.
    """

    life: Floats
    interval: Floats
    pooled: Floats | None
    every: Floats
    inspect_in: Floats
    replace_in: Floats

    @classmethod
    def of(cls, points: Points, model: Pooled | None, odd: Oddities, confidence: float) -> "Dues":
        life = points.series.remaining_life(points.limit)
        interval = every = np.minimum(life / 2, points.cap)
        safe, pooled = life, None
        if model:
            levels = 0.5, (1 - confidence) / 2, (1 + confidence) / 2
            pooled = np.array(
                [model.paths.crossing(points.limit, points.last_time, e) for e in levels]
            )
            every = np.fmin(np.fmin(interval, points.cap), np.minimum(pooled[0] / 2, pooled[1]))
            safe = np.where(odd.faster, np.fmin(pooled[1], life), pooled[1])
            lone = points.series.counts == 1
            every = np.where(lone, np.minimum(every, np.median(every[~lone])), every)
        # A point with one reading and no pool has no rate, and one in doubt needs a look first.
        every = np.where(points.past | odd.unconfirmed | np.isnan(every), 0, every)
        safe = np.where(points.past, 0, np.where(odd.unconfirmed | np.isnan(safe), np.inf, safe))
        since = points.today - points.last_time
        return cls(
            life, interval, pooled, every, *(np.maximum(e - since, 0) for e in (every, safe))
        )

    def records(
        self, points: Points, paths: Paths | None, odd: Oddities, clock: Clock
    ) -> dict[str, Point]:
        """Those past the limit first, then those to replace, and then by their inspections."""
        series, size = points.series, len(points.names)
        replacing = self.replace_in <= points.horizon
        actions: list[Action | None] = ["replace now", "replace", "inspect", None]
        rank = np.select([points.past, replacing, self.inspect_in <= points.horizon], [0, 1, 2], 3)
        notes: list[list[str]] = [[] for _ in range(size)]
        for words, flags in {"past the limit": points.past, **odd.worded}.items():
            for row in np.flatnonzero(flags).tolist():
                notes[row].append(words)

        def dates(times: Floats) -> list[str | None]:
            return [day.isoformat() if day else None for day in map(clock.date, times.tolist())]

        rates: list[Any]
        chances: list[Any]
        lives: list[Any]
        rates = chances = lives = [None] * size
        if paths and self.pooled is not None:
            rates = paths.rates(points.last_time).tolist()
            chances = paths.chance(points.limit, points.today + points.horizon).tolist()
            for row in np.flatnonzero(odd.faster & ~odd.turned).tolist():
                chances[row] = None
            lives = list(map(Estimate, *self.pooled.tolist()))
        columns = (
            (series.counts - points.from_nominal).tolist(),
            (points.base + points.sign * series.loss[series.last]).round(12).tolist(),
            (points.base + points.sign * points.limit).round(12).tolist(),
            series.long_term.tolist(),
            series.short_term.tolist(),
            self.life.tolist(),
            self.interval.tolist(),
            dates(points.last_time + self.interval),
            rates,
            lives,
            chances,
            self.inspect_in.tolist(),
            dates(points.today + self.inspect_in),
            self.replace_in.tolist(),
            dates(points.today + self.replace_in),
            [actions[each] for each in rank.tolist()],
            list(map("; ".join, notes)),
        )
        found = list(map(Point, *columns))
        due = np.where(replacing, self.replace_in, self.inspect_in)
        order = np.lexsort((np.array(points.names), self.replace_in, due, rank))
        return {points.names[row]: found[row] for row in order.tolist()}
