"""How often `compare_groups` finds a difference, at the 5% level, among groups that have none.

    python -m benchmarks.rejection_groups [--samples 1000]

All lives are simulated from one Weibull.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal, get_args

import numpy as np

from benchmarks.simulation import Aim, print_table, streams
from reliabstudy.stats.estimate import NotEstimable
from reliabstudy.stats.lives.distributions import Weibull
from reliabstudy.stats.lives.fitting.families import WEIBULL
from reliabstudy.stats.lives.fitting.fitted_model import FittedModel, fit_each
from reliabstudy.stats.lives.fitting.group_tests import likelihood_ratio, log_rank
from reliabstudy.stats.observations.life_data import LifeData

AIM, LEVEL = Aim(3, 7), 0.05
TRUTH = Weibull(2.0, 1000.0)
SIZES = ((5, 3), (5, 10), (30, 3), (30, 10), (200, 3), (200, 10))
DEALS = 39
"""With 39 deals, as with 1,999, a sound p-value is at most 0.05 in one sample of twenty."""

Censoring = Literal["none", "alike", "unequal, by time", "unequal, at random"]


@dataclass(frozen=True)
class Design:
    """Each group has as many units as give it so many expected `failures`."""

    censoring: Censoring
    groups: int
    failures: int

    def sample(self, rng: np.random.Generator) -> list[LifeData]:
        failing = {"none": (1.0, 1.0), "alike": (0.5, 0.5)}.get(self.censoring, (0.2, 1.0))
        return [self._group(share, rng) for share in np.linspace(*failing, self.groups)]

    def _group(self, share: float, rng: np.random.Generator) -> LifeData:
        lives = TRUTH.quantile(rng.random(round(self.failures / share)))
        if share == 1:
            return LifeData.from_times(lives)
        ends = TRUTH.quantile(share)
        if self.censoring != "unequal, by time":
            ends = TRUTH.age_at(rng.standard_exponential(len(lives)) * share / (1 - share))
        return LifeData.from_times(np.minimum(lives, ends), lives <= ends)


def trials(design: Design, samples: int) -> Iterator[list[bool]]:
    rng, dealing = streams(design)
    for _ in range(samples):
        groups = design.sample(rng)
        fits = [each for each in fit_each(WEIBULL, groups) if isinstance(each, FittedModel)]
        try:
            tests = likelihood_ratio(groups, fits, dealing, DEALS), log_rank(groups, dealing, DEALS)
        except NotEstimable:
            continue
        yield [each.p_value <= LEVEL for each in tests]


def _row(design: Design, samples: int) -> list[object]:
    found = list(trials(design, samples // 2 if design.groups > 100 else samples))
    return [design.censoring, design.groups, design.failures, len(found), *AIM.cells(found)]


def report(samples: int = 1000) -> None:
    designs = (Design(censoring, *size) for censoring, size in product(get_args(Censoring), SIZES))
    print_table(
        "Groups that do not differ",
        ["Censoring", "Groups", "Failures in each", "Samples", "Likelihood ratio", "Log-rank"],
        (_row(design, samples) for design in designs),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    report(parser.parse_args().samples)
