"""How often the 90% bounds of a `system` of fitted models hold its mean life and availability.

    python -m benchmarks.coverage_systems [--samples 500]

Each kind of unit has a Weibull fitted to its own simulated lives. All share a lognormal that is
fitted to as many simulated repairs.
"""

import argparse
import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import integrate, stats

from benchmarks.simulation import Aim, print_table, run_study, streams

AIM = Aim(87, 94)
LIFE = stats.weibull_min(2.0, scale=1000)
REPAIR = stats.lognorm(0.6, scale=20)

_STUDY = """
format: 1
title: Simulated systems
time_unit: hours
datasets:
  repairs: {{kind: life, file: repairs.csv, event: repair}}
{kinds}
steps:
  repair: {{kind: fit, data: repairs, by: sample, distribution: lognormal, bounds: fisher}}
{fits}
  whole: {{kind: system, structure: {{k: {needed}, k_out_of_n: [{units}]}}}}
"""


@dataclass(frozen=True)
class Layout:
    """It works while `needed` of its units do. Each of its `kinds` has as many `copies`."""

    name: str
    needed: int
    kinds: int
    copies: int

    def works(self, chance: float) -> float:
        return float(stats.binom.sf(self.needed - 1, self.kinds * self.copies, chance))

    def study(self) -> str:
        kinds = range(self.kinds)
        return _STUDY.format(
            kinds="\n".join(f"  d{each}: {{kind: life, file: d{each}.csv}}" for each in kinds),
            fits="\n".join(
                f"  m{each}: {{kind: fit, data: d{each}, by: sample, bounds: fisher}}"
                for each in kinds
            ),
            needed=self.needed,
            units=", ".join(
                f"{{life: m{each}, repair: repair, count: {self.copies}}}" for each in kinds
            ),
        )


LAYOUTS = (
    Layout("2 of 3, one fit", 2, 1, 3),
    Layout("4 in series, one fit", 4, 1, 4),
    Layout("2 in parallel, two fits", 1, 2, 1),
    Layout("3 in series, three fits", 3, 3, 1),
    Layout("8 in series, eight fits", 8, 8, 1),
)


def _table(times: np.ndarray) -> list[str]:
    return ["sample,time", *(f"s{row},{time}" for (row, _), time in np.ndenumerate(times))]


def _row(layout: Layout, failures: int, samples: int) -> list[object]:
    rng, _ = streams(layout, failures)
    truths = {"repairs.csv": REPAIR} | {f"d{each}.csv": LIFE for each in range(layout.kinds)}
    tables = {name: _table(each.rvs((samples, failures), rng)) for name, each in truths.items()}
    cases = run_study(layout.study(), tables).data["results"]["whole"]["cases"]
    true = {
        "mean": integrate.quad(lambda age: layout.works(LIFE.sf(age)), 0, LIFE.isf(1e-12))[0],
        "availability": layout.works(LIFE.mean() / (LIFE.mean() + REPAIR.mean())),
    }
    held = [
        [
            values[name]["lower"] <= truth <= (values[name]["upper"] or math.inf)
            for name, truth in true.items()
        ]
        for values in (case["values"] for case in cases)
    ]
    return [layout.name, failures, len(held), *AIM.cells(held)]


def report(samples: int = 500) -> None:
    print_table(
        "Systems",
        ["System", "Failures in each fit", "Samples", "Mean life", "Availability"],
        (_row(*design, samples) for design in product(LAYOUTS, (5, 15))),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500)
    report(parser.parse_args().samples)
