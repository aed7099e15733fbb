"""Sample statistics of times that come with counts."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.observations.life_data import LifeData


@dataclass(frozen=True)
class AgeClass:
    start: float
    end: float
    failures: int
    hazard: Annotated[float, "Failures over all units' time at risk within the class."]


def moments(times: Floats, counts: Floats) -> list[float]:
    """Mean, deviation, skewness and excess kurtosis; NaN where there are too few times."""
    n, mean = counts.sum(), np.average(times, weights=counts)
    with np.errstate(all="ignore"):
        std = np.sqrt(counts @ (times - mean) ** 2 / (n - 1))
        z = (times - mean) / std if np.ptp(times) else times * np.nan
        skewness = n / ((n - 1) * (n - 2)) * (counts @ z**3) if n > 2 else np.nan
        fourth = n * (n + 1) / (n - 1) * (counts @ z**4) - 3 * (n - 1) ** 2
        kurtosis = fourth / ((n - 2) * (n - 3)) if n > 3 else np.nan
    return [float(each) for each in (mean, std, skewness, kurtosis)]


def percentile(times: Floats, counts: Floats, share: float) -> float:
    ranks = np.cumsum(counts)
    whole, part = divmod(min(max(share * (ranks[-1] + 1), 1), ranks[-1]), 1)
    below, above = times[np.searchsorted(ranks, [whole, min(whole + 1, ranks[-1])])]
    return float(below + part * (above - below))


def age_classes(data: LifeData, times: Floats, counts: Floats, classes: int) -> list[AgeClass]:
    edges = np.linspace(times[0] if times[0] < times[-1] else 0, times[-1], classes + 1)
    found = []
    for start, end, failures in zip(
        edges, edges[1:], np.histogram(times, edges, weights=counts)[0], strict=False
    ):
        exposure = data.count @ (data.lower.clip(start, end) - data.entry.clip(start, end))
        hazard = float(failures / exposure) if exposure else np.nan
        found.append(AgeClass(float(start), float(end), round(failures), hazard))
    return found
