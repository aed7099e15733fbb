"""Nelson's mean cumulative function, with Lawless and Nadeau's (1995) robust variance."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats, Integers
from reliabstudy.stats.estimate import Estimate
from reliabstudy.stats.observations.recurrent_data import RecurrentData


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """`at_risk` counts the assets watched at each failure of `data`."""

    data: RecurrentData
    at_risk: Integers

    @classmethod
    def of(cls, data: RecurrentData) -> "MeanCumulative":
        # A failure at the very start of a window finds its asset already watched.
        opening = data.time == data.start[data.owner]
        begun = np.searchsorted(np.sort(data.start), np.nextafter(data.time, data.time + opening))
        ended = np.searchsorted(np.sort(data.end), data.time, side="left")
        return cls(data, begun - ended)

    def steps(self) -> tuple[Floats, Floats]:
        """The ages of the failures in order, and the mean just after each."""
        order = np.argsort(self.data.time, kind="stable")
        return self.data.time[order], np.cumsum(1 / self.at_risk[order])

    def at(self, age: float, confidence: float) -> Estimate:
        """Bounds are on a log scale. The variance is never taken below that of a Poisson count."""
        data = self.data
        share = np.where(data.time <= age, 1 / self.at_risk, 0)
        mean = float(share.sum())
        if mean == 0:
            return Estimate(0.0)
        order = np.argsort(data.time, kind="stable")
        poisson = np.r_[0, np.cumsum(share[order] ** 2)]
        edges = (np.where(data.start > 0, data.start, -1), data.end)
        start, end = (np.searchsorted(data.time[order], each, "right") for each in edges)
        residuals = np.bincount(data.owner, share, len(end)) - (poisson[end] - poisson[start])
        variance = max(float(np.sum(residuals**2)), float(poisson[-1]))
        factor = float(np.exp(-special.ndtri((1 - confidence) / 2) * np.sqrt(variance) / mean))
        return Estimate(mean, mean / factor, mean * factor)

    def unwatched(self) -> bool:
        """Whether there is an age, below the oldest, at which no asset was watched."""
        order = np.argsort(self.data.start)
        reached = np.r_[0, np.maximum.accumulate(self.data.end[order])[:-1]]
        return bool((self.data.start[order] > reached).any())
