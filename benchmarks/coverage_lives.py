"""How often default 90% bounds hold the truth: for lognormal means, and after late entry.

    python -m benchmarks.coverage_lives [--samples 1000]

All lives are simulated. Samples without a fit are left out, as a user would get no bounds.
"""

import argparse
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import product

import numpy as np

from benchmarks.simulation import Aim, holds, print_table, streams
from reliabstudy.stats.estimate import NotEstimable
from reliabstudy.stats.lives.fitting import quantities
from reliabstudy.stats.lives.fitting.families import FAMILIES, Distribution
from reliabstudy.stats.lives.fitting.fitted_model import fit
from reliabstudy.stats.observations.life_data import LifeData

AIM = Aim(87, 94)
SHAPE = 2.0
WEIBULL_TRUTHS = (
    (quantities.parameter("shape"), SHAPE),
    (quantities.life(0.1), (-math.log(0.9)) ** (1 / SHAPE)),
    (quantities.mean_life(), math.gamma(1 + 1 / SHAPE)),
)
ENTRIES = {
    "0 to 1, to failure": (0, 1, math.inf),
    "0 to 1": (0, 1, 0.25),
    "0.5 to 1.2": (0.5, 1.2, 0.25),
}
"""The range of the ages at entry, and the time for which a unit is then watched. The scale is 1."""


def lognormal(sigma: float, failures: int, rng: np.random.Generator) -> LifeData:
    return LifeData.from_times(rng.lognormal(0, sigma, failures))


def late_entrants(entries: str, failures: int, rng: np.random.Generator) -> LifeData:
    """As many units as give so many expected failures."""
    first, last, watched = ENTRIES[entries]
    ages = np.linspace(first, last, 101)
    units = round(failures / np.mean(-np.expm1(ages**SHAPE - (ages + watched) ** SHAPE)))
    entry = rng.uniform(first, last, units)
    lives = (entry**SHAPE + rng.standard_exponential(units)) ** (1 / SHAPE)
    ends = entry + watched
    return LifeData.from_times(np.minimum(lives, ends), lives <= ends, entry=entry)


def trials(
    family: Distribution,
    sample: partial[LifeData],
    truths: Sequence[tuple[quantities.Quantity, float]],
    samples: int,
) -> Iterator[list[bool]]:
    rng, calibrating = streams(family, sample.args)
    wanted, values = zip(*truths, strict=True)
    for _ in range(samples):
        if (data := sample(rng)).failures >= 2:
            with suppress(NotEstimable):
                found = fit(FAMILIES[family], data).estimates(wanted, 0.9, calibrating)
                yield list(map(holds, found, values))


def _lognormal_row(sigma: float, samples: int) -> list[object]:
    truths = [(quantities.mean_life(), math.exp(sigma**2 / 2))]
    found = (
        list(trials("lognormal", partial(lognormal, sigma, failures), truths, samples))
        for failures in (5, 10, 20)
    )
    return [f"{sigma:g}", *(AIM.cells(each)[0] for each in found)]


def _late_row(entries: str, failures: int, samples: int) -> list[object]:
    sample = partial(late_entrants, entries, failures)
    found = list(trials("weibull", sample, WEIBULL_TRUTHS, samples))
    return [entries, failures, len(found), *AIM.cells(found)]


def report(samples: int = 1000) -> None:
    print_table(
        "The mean of a lognormal",
        ["Sigma", "5 failures", "10 failures", "20 failures"],
        (_lognormal_row(sigma, samples) for sigma in (0.5, 1.5)),
    )
    print_table(
        "Late entry",
        ["Ages at entry", "Failures", "Samples", "Shape", "B10", "Mean"],
        (_late_row(*design, samples) for design in product(ENTRIES, (5, 15))),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    report(parser.parse_args().samples)
