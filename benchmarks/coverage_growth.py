"""How often the 90% bounds of `crow_amsaa` hold the true shape, and the average asset's intensity.

    python -m benchmarks.coverage_growth [--samples 2000]

Each simulated asset is a power-law process. Unlike assets have rates from a gamma distribution.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from benchmarks.simulation import Aim, holds, print_table, recurrent, streams, windows
from reliabstudy.stats.repairable.power_law import fit_power_law

AIM = Aim(87, 94)
SHAPE = 1.5
SIZES = ((5, 3), (5, 10), (10, 5), (30, 3), (30, 10))
SPREADS = (0.0, 0.5, 1.0)


@dataclass(frozen=True)
class Design:
    """`spread` is the standard deviation of the assets' rates, over their mean."""

    assets: int
    failures: int
    spread: float
    equal: bool


def trials(design: Design, samples: int) -> Iterator[list[bool]]:
    rng, _ = streams(design)
    ends, variance = windows(design.assets, design.equal), design.spread**2
    rate = design.failures / np.mean(ends**SHAPE)
    intensity = rate * SHAPE * ends.max() ** (SHAPE - 1)
    for _ in range(samples):
        own = rng.gamma(1 / variance, variance, design.assets) if variance else 1
        counts = rng.poisson(own * rate * ends**SHAPE)
        if counts.sum() < 2:
            continue
        times = [
            end * np.sort(rng.random(count)) ** (1 / SHAPE)
            for end, count in zip(ends, counts, strict=True)
        ]
        law = fit_power_law(recurrent(times, ends), None, 0.9)
        yield [holds(law.shape, SHAPE), holds(law.intensity, intensity)]


def _row(spread: float, assets: int, failures: int, samples: int) -> list[object]:
    designs = (Design(assets, failures, spread, equal) for equal in (True, False))
    cells = [cell for each in designs for cell in AIM.cells(list(trials(each, samples)))]
    return [f"{spread:g}", assets, failures, *cells]


def report(samples: int = 2000) -> None:
    heads = [f"{name}, {kind}" for kind in ("equal", "unequal") for name in ("Shape", "Intensity")]
    print_table(
        "Crow-AMSAA",
        ["Spread of rates", "Assets", "Failures of each", *heads],
        (_row(spread, *size, samples) for spread, size in product(SPREADS, SIZES)),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000)
    report(parser.parse_args().samples)
