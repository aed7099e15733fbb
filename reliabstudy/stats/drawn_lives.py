"""Lives of many parameter draws at once, for bounds on a model that joins several fits."""

from collections.abc import Sequence

import numpy as np

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.families import quietly
from reliabstudy.stats.life_model import LifeModel

_HAZARDS = np.geomspace(1e-9, 30, 300)
_MARGINS = np.geomspace(1.02, 1e6, 150)


@quietly
def drawn_lives(
    model: LifeModel, draws: Sequence[LifeModel], probabilities: Floats, at: Floats
) -> Floats:
    """A row for each draw: mean, quantiles, then reliability, hazard and remaining life by age.

    All draws are read on one grid of ages, which follows the model and runs far past it.
    """
    core = model.quantile(-np.expm1(-_HAZARDS))
    core = core[(core > 1e-290) & (core < 1e290)]
    spread = np.geomspace(core[0], core[-1], 200)
    ages = np.unique(np.r_[0, core[0] / _MARGINS, core, spread, core[-1] * _MARGINS, at])
    places, log_ages = np.searchsorted(ages, at), np.log(ages[1:])
    targets, rows = np.log(-np.log1p(-probabilities)), []
    for draw in draws:
        spent = draw.cumulative_hazard(ages)
        alive = np.exp(-spent)
        pieces = np.diff(ages) * (alive[1:] + alive[:-1]) / 2
        beyond = np.cumsum(np.r_[pieces, np.inf if alive[-1] > 1e-9 else 0][::-1])[::-1]
        scale = np.log(spent[1:].clip(1e-300, 1e300))
        lives = np.exp(np.interp(targets, scale, log_ages, left=-np.inf, right=np.inf))
        by_age = np.c_[alive[places], draw.hazard(at), beyond[places] / alive[places]]
        rows.append(np.r_[beyond[0], lives, by_age.ravel()])
    return np.array(rows)
