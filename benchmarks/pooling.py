"""What partial pooling gains in age-replacement advice, and how often its 90% bounds hold.

All data are simulated. Each class has Weibull lives, and each unit is watched to a random age, so
that about half fail. The advice is the age that is cheapest under the fitted model. Its regret is
the true cost rate at that age over the least true cost rate, less one. A class without a fit of
its own runs to failure, so regret is also given for just the classes that have one.

Give the numbers of some plants, from 0, to run those alone.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliabstudy.plugin import Floats, LifeData, NotEstimable
from reliabstudy.stats.lives.fitting import quantities
from reliabstudy.stats.lives.fitting.families import WEIBULL
from reliabstudy.stats.lives.fitting.fitted_model import fit_each
from reliabstudy.stats.lives.pooling.pool import pool_partially

SEED = 2026
PLANNED, UNPLANNED = 1.0, 10.0
WATCHED_TO = 1.8
"""In typical scales."""
AGES = np.r_[np.geomspace(0.005, 5, 500), np.inf]
"""The ages that can be advised, in scales."""


@dataclass(frozen=True)
class Plant:
    name: str
    shapes: Callable[[np.random.Generator, int], Floats]
    scale_spread: float
    classes: int = 200
    units: int = 6
    replicates: int = 20


def around_two(rng: np.random.Generator, size: int) -> Floats:
    return rng.lognormal(np.log(2), 0.25, size)


def two_sorts(rng: np.random.Generator, size: int) -> Floats:
    return rng.choice([0.8, 4.0], size)


PLANTS = (
    Plant("Shapes around 2", around_two, 0.5),
    Plant("Shapes 0.8 or 4", two_sorts, 1.0, replicates=3),
    Plant("The same, 60 units a class", two_sorts, 1.0, units=60, replicates=1),
    Plant("Shapes around 2, 5 classes", around_two, 0.5, classes=5, replicates=20),
)


def cost_rate(age: Floats, shape: float, scale: float) -> Floats:
    spent = (age / scale) ** shape
    served = scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, spent)
    return np.asarray((PLANNED - (UNPLANNED - PLANNED) * np.expm1(-spent)) / served)


def advice(shape: float, scale: float) -> float:
    if shape <= 1:
        return np.inf
    with np.errstate(all="ignore"):
        return float(scale * AGES[np.nanargmin(cost_rate(scale * AGES, shape, scale))])


def regret(age: float, shape: float, scale: float) -> float:
    advised, best = cost_rate(np.array([age, advice(shape, scale)]), shape, scale)
    return float(advised / best - 1)


def replicate(plant: Plant, rng: np.random.Generator) -> list[list[float]]:
    """For each class: failures, has a fit, both regrets, and whether three bounds hold."""
    shapes = plant.shapes(rng, plant.classes)
    scales = rng.lognormal(0, plant.scale_spread, plant.classes)
    groups, rows = [], []
    for shape, scale in zip(shapes, scales, strict=True):
        lives, ends = (
            scale * rng.weibull(shape, plant.units),
            rng.uniform(0, WATCHED_TO, plant.units),
        )
        groups.append(LifeData.from_times(np.minimum(lives, ends), lives <= ends))
    wanted = [quantities.parameter("shape"), quantities.parameter("scale"), quantities.life(0.1)]
    pooled, separate = pool_partially(WEIBULL, groups, rng).models, fit_each(WEIBULL, groups)
    for shape, scale, model, own in zip(shapes, scales, pooled, separate, strict=True):
        assert not isinstance(model, NotEstimable)
        alone = np.inf if isinstance(own, NotEstimable) else advice(**own.distribution.parameters)
        ages = alone, advice(**model.distribution.parameters)
        truths = shape, scale, scale * (-np.log(0.9)) ** (1 / shape)
        bounds = zip(model.estimates(wanted, 0.9, rng), truths, strict=True)
        rows.append(
            [
                model.data.failures,
                not isinstance(own, NotEstimable),
                *(regret(age, shape, scale) for age in ages),
                *(each.lower <= truth <= each.upper for each, truth in bounds),
            ]
        )
    return rows


def main() -> None:
    print(
        "| Plant | Classes | Failures a class | Regret, separate | Regret, pooled | Ratio "
        "| Ratio where both fit | Shape held | Scale held | B10 held | Seconds a plant |"
    )
    print("|---|" + "--:|" * 10)
    for index in map(int, sys.argv[1:]) if sys.argv[1:] else range(len(PLANTS)):
        plant = PLANTS[index]
        rng, start = np.random.default_rng([SEED, index]), time.process_time()
        plants = np.array([replicate(plant, rng) for _ in range(plant.replicates)])
        table = np.concatenate(plants)
        # The classes of one plant share its errors, so only whole plants are independent.
        errors = [""] * 3
        if len(plants) > 1:
            spreads = plants[..., -3:].mean(axis=1).std(axis=0, ddof=1)
            errors = [f" ± {100 * each / np.sqrt(len(plants)):.1f}" for each in spreads]
        failures, _, alone, pooled, *held = table.mean(axis=0)
        both = table[table[:, 1] == 1].mean(axis=0)
        cells = [
            plant.name,
            f"{plant.replicates} × {plant.classes}",
            f"{failures:.1f}",
            *(f"{each:.1%}" for each in (alone, pooled)),
            *(f"{each:.2f}" for each in (pooled / alone, both[3] / both[2])),
            *(f"{each:.1%}{error}" for each, error in zip(held, errors, strict=True)),
            f"{(time.process_time() - start) / plant.replicates:.1f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
