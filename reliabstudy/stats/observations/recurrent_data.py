"""Repeated failures of repairable assets, each watched over its own window."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.observations.count_data import CountData, Weights
from reliabstudy.stats.observations.groups import Attributes, Categories, Groupable


def _events_of(owner: Integers, rows: Integers) -> tuple[Integers, Integers]:
    """The events of these assets, and the place of each one's asset among them."""
    first = np.searchsorted(owner, rows, side="left")
    sizes = np.searchsorted(owner, rows, side="right") - first
    events = np.repeat(first - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return events, np.repeat(np.arange(len(rows)), sizes)


@dataclass(frozen=True, eq=False)
class Renewals:
    """When assets were made as new, sorted as failures are. A failure at that time came first.

    `first_age` is each asset's time since it was as new as its window opens, or NaN if unknown.
    """

    owner: Integers
    time: Floats
    first_age: Floats

    def take(self, rows: Integers) -> "Renewals":
        events, owner = _events_of(self.owner, rows)
        return Renewals(owner, self.time[events], self.first_age[rows])


@dataclass(frozen=True, eq=False)
class RecurrentData(Groupable):
    """Assets watched from `start` to `end` on their own clocks, and their failures.

    `assets`, `start`, `end`, `attributes`, `weights` and `retired` have a row for each asset. The
    rest have a row for each failure, sorted by `owner` (the asset's row) and then by `time`.
    """

    assets: Categories
    start: Floats
    end: Floats
    owner: Integers
    time: Floats
    cost: Floats | None = None
    downtime: Floats | None = None
    attributes: Attributes = field(default_factory=Attributes)
    weights: Weights | None = None
    retired: Flags | None = None
    renewals: Renewals | None = None

    def take(self, rows: Integers) -> Self:
        events, owner = _events_of(self.owner, rows)
        return type(self)(
            self.assets.take(rows),
            self.start[rows],
            self.end[rows],
            owner,
            self.time[events],
            None if self.cost is None else self.cost[events],
            None if self.downtime is None else self.downtime[events],
            self.attributes.take(rows),
            self.weights and self.weights.take(rows),
            None if self.retired is None else self.retired[rows],
            self.renewals and self.renewals.take(rows),
        )

    def after_age_zero(self) -> Self:
        """Without the failures at age zero."""
        later = self.time > 0
        cost, downtime = (
            None if each is None else each[later] for each in (self.cost, self.downtime)
        )
        return replace(
            self, owner=self.owner[later], time=self.time[later], cost=cost, downtime=downtime
        )

    def counts(self) -> CountData:
        """Each asset's failures and time watched."""
        failures = np.bincount(self.owner, minlength=len(self.end)).astype(np.float64)
        return CountData.of_assets(failures, self.end - self.start, self.attributes, self.weights)
