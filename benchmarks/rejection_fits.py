"""How often `goodness_of_fit` rejects, at the 5% level, the family that the lives were drawn from.

    python -m benchmarks.rejection_fits [--samples 1000]

A censored sample has twice as many simulated units as failures.
"""

import argparse
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from benchmarks.simulation import Aim, print_table, streams
from reliabstudy.stats.estimate import NotEstimable, Significance
from reliabstudy.stats.lives.fitting import goodness
from reliabstudy.stats.lives.fitting.families import FAMILIES, Distribution
from reliabstudy.stats.lives.fitting.fitted_model import FittedModel, fit
from reliabstudy.stats.observations.life_data import LifeData

AIM, LEVEL = Aim(3, 7), 0.05
REPLICATES = 99


@dataclass(frozen=True)
class Design:
    family: Distribution
    censoring: Literal["none", "by time", "at random"]
    failures: int

    def sample(self, rng: np.random.Generator) -> LifeData:
        truth = FAMILIES[self.family].build(7.0, 2.0)
        if self.censoring == "none":
            return LifeData.from_times(truth.quantile(rng.random(self.failures)))
        lives, others = truth.quantile(rng.random((2, 2 * self.failures)))
        ends = truth.quantile(0.5) if self.censoring == "by time" else others
        return LifeData.from_times(np.minimum(lives, ends), lives <= ends)


DESIGNS = (
    *(Design("weibull", "none", failures) for failures in (3, 5, 10, 40)),
    *(Design("weibull", "by time", failures) for failures in (5, 10)),
    *(Design("weibull", "at random", failures) for failures in (5, 10, 40)),
    *(Design("lognormal", "none", failures) for failures in (5, 10)),
    *(Design("exponential", "none", failures) for failures in (3, 10)),
    Design("exponential", "at random", 10),
)


def _rejects(test: Callable[[], Significance]) -> float:
    try:
        return test().p_value <= LEVEL
    except NotEstimable:
        return math.nan


def _verdicts(model: FittedModel, rng: np.random.Generator) -> list[float]:
    distances = cache(lambda: goodness.distance_tests(model, REPLICATES, rng))
    found = [
        _rejects(lambda: distances()[0]),
        _rejects(lambda: distances()[1]),
        _rejects(lambda: goodness.mann(model)),
        _rejects(lambda: goodness.bartlett(model)),
        _rejects(lambda: goodness.lilliefors(model, REPLICATES, rng)),
        _rejects(lambda: goodness.chi_square(model)),
    ]
    return [*found, np.fmax.reduce(found)]


def trials(design: Design, samples: int) -> Iterator[list[float]]:
    rng, simulating = streams(design)
    for _ in range(samples):
        if (data := design.sample(rng)).failures >= 3:
            yield _verdicts(fit(FAMILIES[design.family], data), simulating)


def _row(design: Design, samples: int) -> list[object]:
    found = np.array(list(trials(design, samples)))
    cells = [*AIM.cells(found[:, :-1]), f"{100 * found[:, -1].mean():.1f}"]
    return [design.family, design.censoring, design.failures, len(found), *cells]


def report(samples: int = 1000) -> None:
    tests = ["KS", "AD", "Mann", "Bartlett", "Lilliefors", "Chi-square", "Any"]
    print_table(
        "The true family",
        ["Family", "Censoring", "Failures", "Samples", *tests],
        (_row(design, samples) for design in DESIGNS),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    report(parser.parse_args().samples)
