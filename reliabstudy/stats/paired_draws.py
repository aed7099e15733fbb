"""Several life models at once: their joint draws, and the means that their cycles need."""

import math
from collections.abc import Sequence

import numpy as np

from reliabstudy.stats.life_model import LifeModel


def paired_draws(
    models: Sequence[LifeModel], count: int, rng: np.random.Generator
) -> list[tuple[LifeModel, ...]]:
    """Independent draws of distinct models, or none if no model is uncertain.

    A model that stands twice has one draw in both places: an error in it is common to both.
    """
    columns: dict[int, list[LifeModel]] = {}
    uncertain = False
    for key, model in {id(model): model for model in models}.items():
        draws = model.draws(count, rng)
        uncertain = uncertain or bool(draws)
        pool = draws or [model]
        # Draws may come in order of size, which would tie the models together.
        columns[key] = [pool[row % len(pool)] for row in rng.permutation(max(count, len(pool)))]
    rows = range(count if uncertain else 0)
    return [tuple(columns[id(model)][row] for model in models) for row in rows]


def mean_duration(model: LifeModel | float) -> float:
    """The mean, where whatever a model puts below zero takes no time. A number is its own mean."""
    if not isinstance(model, LifeModel):
        return model
    mean = model.mean()
    if math.isfinite(mean) and model.failure_probability(0.0) > 1e-12:
        return float(model.restricted_mean(model.quantile(1 - 1e-15)))
    return mean
