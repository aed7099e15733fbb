"""How often a regression's 90% bounds hold the truth. Give the number of samples, or get 1,000."""

import sys

import numpy as np

from benchmarks.regression import EFFECTS, SHAPE, simulated
from reliabstudy.stats.estimate import NotEstimable
from reliabstudy.stats.lives.fitting.families import WEIBULL
from reliabstudy.stats.lives.regression.bounds import Ratios, bounds
from reliabstudy.stats.lives.regression.fitted import regress
from reliabstudy.stats.observations.life_data import LifeData

_B10 = np.log(-np.log(0.9))
_TRUTH = np.array([*EFFECTS[[0, 2]], np.log(1000) + _B10 / SHAPE, 1 / SHAPE])


def _trial(units: int, rng: np.random.Generator) -> list[float]:
    """The number of failures, and whether each quantity is held."""
    times, failed, x = simulated(units, rng)
    fit = regress(WEIBULL, LifeData.from_times(times, failed), x)
    effects = (np.eye(5)[1:-1] / fit.spread[:, None])[[0, 2]]
    a = np.vstack([effects, np.r_[fit.standardised(np.zeros(3)), 0], np.zeros(5)])
    table, _ = bounds(fit, Ratios(a, np.array([0, 0, _B10, 1])), 0.9, rng)
    table[2] += fit.centre
    return [failed.sum(), *((table[:, 1] <= _TRUTH) & (table[:, 2] >= _TRUTH))]


def main() -> None:
    print("| Units | Mean failures | Samples | A number | A category | B10 life | Shape |")
    print("|--:" * 7 + "|")
    for units in (30, 100):
        rng, trials = np.random.default_rng(units), []
        for _ in range(int(sys.argv[1]) if sys.argv[1:] else 1000):
            try:
                trials.append(_trial(units, rng))
            except NotEstimable:
                continue
        failures, *held = np.mean(trials, axis=0)
        shares = " | ".join(f"{100 * each:.1f}" for each in held)
        print(f"| {units} | {failures:.0f} | {len(trials):,} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
