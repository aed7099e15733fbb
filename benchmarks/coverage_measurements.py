"""How often 90% bounds hold a point's time to its limit, and the deepest pit of a bundle."""

import argparse
from collections.abc import Iterator

import numpy as np

from benchmarks.simulation import Aim, holds, print_table, streams
from reliabstudy.stats.degradation.crossing import Crossing
from reliabstudy.stats.degradation.paths import FURTHEST, Survey
from reliabstudy.stats.degradation.pits import Pits
from reliabstudy.stats.degradation.screening import screen
from reliabstudy.stats.degradation.series import Series

AIM = Aim(87, 94)
_ENDS, _RATE, _YEARS = (0.05, 0.95), 0.12, 15
CIRCUITS = (
    # points, surveys, spread of the rates over their mean, noise in mm, exponent
    (50, 4, 0.25, 0.25, 1),
    (50, 4, 0.05, 0.25, 1),
    (50, 4, 0.4, 0.05, 1),
    (10, 3, 0.25, 0.25, 1),
    (5, 4, 0.25, 0.1, 1),
    (200, 5, 0.25, 0.25, 1),
    (30, 5, 0.25, 0.1, 0.6),
)
BUNDLES = ((10, 1000, 0), (25, 1000, 0), (25, 1000, 0.3), (25, 1000, 0.6), (100, 300, 0.3))


def circuits(
    points: int, surveys: int, spread: float, noise: float, exponent: float, samples: int
) -> Iterator[list[float]]:
    """For one point, and for the first of all. A power is estimated, unless it is one."""
    rng, method = streams(points, surveys, spread, noise, exponent)
    times, owner = np.linspace(3, _YEARS, surveys), np.arange(points).repeat(surveys)
    limit, start = np.full(points, 5.5), np.full(points, float(_YEARS))
    for _ in range(samples):
        level, rate = rng.normal(0, 0.3, points), rng.normal(_RATE, spread * _RATE, points)
        loss = level[:, None] + rate[:, None] * _YEARS * (times / _YEARS) ** exponent
        series = Series(owner, np.tile(times, points), rng.normal(loss, noise).ravel())
        odd = screen(series, limit, None, exponent == 1)
        survey = Survey(
            series.where(~odd.spike),
            0 * start,
            ~odd.crooked,
            odd.alone,
            None,
            odd.turned,
        )
        paths = survey.pool(1.0 if exponent == 1 else None, method).paths
        lives = _YEARS * ((limit - level) / rate.clip(1e-9) / _YEARS) ** (1 / exponent) - _YEARS
        lives[lives > FURTHEST * _YEARS] = np.inf
        one = paths.take(np.arange(1))
        lower, upper = (one.crossing(limit[:1], start[:1], each)[0] for each in _ENDS)
        first = Crossing.of(
            lambda t, p=paths: p.chance_of_any(limit, _YEARS + t), FURTHEST * _YEARS, True
        )
        yield [
            lower <= lives[0] <= upper,
            _ENDS[0] <= first.failure_probability(lives.min()) <= _ENDS[1],
        ]


def bundles(inspected: int, tubes: int, unseen: float, samples: int) -> Iterator[list[float]]:
    rng, method = streams(inspected, tubes, unseen)
    floor = -np.log(-np.log(unseen)) if unseen else -np.inf
    for _ in range(samples):
        depths = rng.gumbel(size=tubes)
        own = depths[:inspected]
        pits = Pits.fitted(np.maximum(own, floor), own > floor, np.full(inspected, floor), method)
        yield [holds(pits.deepest(tubes - inspected, 0.9), depths[inspected:].max())]


def report(samples: int) -> None:
    print_table(
        "The time to the limit",
        [
            "Points",
            "Surveys",
            "Spread of rates",
            "Noise (mm)",
            "Power",
            "One point",
            "First of all",
        ],
        ([*each, *AIM.cells(list(circuits(*each, samples)))] for each in CIRCUITS),
    )
    print_table(
        "The deepest pit",
        ["Inspected", "Tubes", "Share below detection", "Deepest of the rest"],
        ([*each, *AIM.cells(list(bundles(*each, samples)))] for each in BUNDLES),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500)
    report(parser.parse_args().samples)
