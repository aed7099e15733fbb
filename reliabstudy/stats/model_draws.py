"""Parameter uncertainty as tables: many drawn models, evaluated at the same ages."""

from collections.abc import Sequence

import numpy as np

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.estimate import Estimate
from reliabstudy.stats.life_model import LifeModel

# Keeps differences of cumulative hazards finite. No survival can be told from zero long before.
_LARGEST_HAZARD = 1e250
_PILOTS = 8
_PILOT_PROBABILITIES = -np.expm1(
    -np.r_[np.geomspace(1e-9, 1e-4, 9)[:-1], np.geomspace(1e-4, 36, 40)]
)
_TAIL = np.geomspace(1.02, 1e8, 24)


def cumulative_hazards(models: Sequence[LifeModel], ages: Floats) -> Floats:
    """A row for each model, in the shape of `ages`."""
    with np.errstate(divide="ignore", over="ignore"):
        table = np.array([model.cumulative_hazard(ages) for model in models])
    return np.asarray(np.minimum(table, _LARGEST_HAZARD))


def shared_ages(model: LifeModel, draws: Sequence[LifeModel]) -> Floats:
    """Positive, rising ages that are dense wherever the model or its draws have their failures."""
    pilots = [model, *draws[:: max(len(draws) // _PILOTS, 1)][:_PILOTS]]
    # Each pilot is shifted a little, so that like models do not give the same ages twice.
    shifts = np.linspace(1, 0.75, len(pilots))
    with np.errstate(over="ignore"):
        ages = np.concatenate(
            [
                pilot.quantile(_PILOT_PROBABILITIES * shift)
                for pilot, shift in zip(pilots, shifts, strict=True)
            ]
            + [model.quantile(-np.expm1(-np.linspace(1, 36, 36)))]
        )
    ages = np.unique(ages[(ages > 1e-200) & (ages < 1e200)])
    if not ages.size:
        ages = np.ones(1)
    return np.asarray(np.r_[ages[0] / _TAIL[::-1], ages, ages[-1] * _TAIL])


def with_bounds(value: float, sample: Floats | None, confidence: float) -> Estimate:
    """A value with the equal-tailed interval of a sample, whose ends are members of the sample."""
    if sample is None or not sample.size:
        return Estimate(float(value))
    ordered = np.sort(sample)
    outside = int(len(ordered) * (1 - confidence) / 2)
    return Estimate(float(value), float(ordered[outside]), float(ordered[-1 - outside]))
