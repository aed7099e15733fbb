"""How often the tests on repairable assets find, at the 5% level, what is not there.

    python -m benchmarks.rejection_assets [--samples 1000]

Each simulated asset has Weibull lives, and is renewed when it fails.
"""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from benchmarks.simulation import Aim, print_table, recurrent, streams, windows
from reliabstudy.stats.observations.recurrent_data import RecurrentData
from reliabstudy.stats.rates.empirical_bayes import pooling_test
from reliabstudy.stats.repairable import trend
from reliabstudy.stats.repairable.outliers import chances

AIM, LEVEL = Aim(3, 7), 0.05
SIZES = ((5, 3), (5, 10), (30, 3), (30, 10), (200, 3), (200, 10))
SHAPES = (0.7, 1.0, 3.0)
SHUFFLES = 99
WORSE = 4
"""A true bad actor's lives are this many times shorter."""
_RUN_IN = 20
"""The mean lives for which a settled fleet has run when its log opens."""


@dataclass(frozen=True)
class Design:
    """A window of mean length is `failures` mean lives long. A `new` fleet starts with its log."""

    assets: int
    failures: int
    shape: float
    equal: bool = True
    new: bool = False

    def sample(self, rng: np.random.Generator, worst: float = 1) -> RecurrentData:
        ends = self.failures * windows(self.assets, self.equal)
        before = 0 if self.new else rng.uniform(_RUN_IN, _RUN_IN + 1, (self.assets, 1))
        count = round(worst * (3 * (_RUN_IN + ends.max())))
        lives = rng.weibull(self.shape, (self.assets, count)) / math.gamma(1 + 1 / self.shape)
        lives[self.assets // 2] /= worst
        data = recurrent([each[each > 0] for each in lives.cumsum(axis=1) - before], ends)
        return data if len(data.time) else self.sample(rng, worst)


def flagged(design: Design, samples: int, worst: float = 1) -> Iterator[bool]:
    """Whether any asset is marked or, where there is a true bad actor, whether that one is."""
    rng, shuffling = streams(design, worst)
    for _ in range(samples):
        found = chances(design.sample(rng, worst), shuffling, SHUFFLES)
        yield bool((found.min() if worst == 1 else found[design.assets // 2]) <= LEVEL)


def _bad_actors(assets: int, failures: int, shape: float, samples: int) -> list[object]:
    settled = Design(assets, failures, shape)
    designs = (
        settled,
        Design(assets, failures, shape, equal=False),
        Design(assets, failures, shape, new=True),
    )
    alarms = np.transpose([list(flagged(design, samples)) for design in designs])
    power = np.mean(list(flagged(settled, samples // 5, WORSE)))
    return [f"{shape:g}", assets, failures, *AIM.cells(alarms), f"{100 * power:.0f}"]


def _rejections(design: Design, samples: int) -> Iterator[list[bool]]:
    rng, simulating = streams(design, "trend")
    for _ in range(samples):
        data = design.sample(rng)
        tests = (
            trend.laplace_test(data),
            trend.military_handbook_test(data),
            trend.lewis_robinson_test(data),
            pooling_test(data.counts().failures, data.end, simulating),
        )
        yield [each.p_value < LEVEL for each in tests]


def report(samples: int = 1000) -> None:
    print_table(
        "Identical assets, and one true bad actor",
        ["Shape", "Assets", "Failures of each", "Settled", "Unequal windows", "New", "Found"],
        (_bad_actors(*size, shape, samples) for shape, size in product(SHAPES, SIZES)),
    )
    designs = (Design(*size, shape, equal=False) for shape, size in product((1, 0.7), SIZES))
    print_table(
        "No trend, and one rate for all. Only at shape 1 do failures come at a constant rate",
        [
            "Shape",
            "Assets",
            "Failures of each",
            "Laplace",
            "MIL-HDBK-189",
            "Lewis-Robinson",
            "Pooling",
        ],
        (
            [
                f"{each.shape:g}",
                each.assets,
                each.failures,
                *AIM.cells(list(_rejections(each, samples))),
            ]
            for each in designs
        ),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    report(parser.parse_args().samples)
