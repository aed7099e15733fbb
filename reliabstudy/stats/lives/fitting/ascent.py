"""Newton's method on many likelihoods at once. Each climbs as it would alone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, quietly
from reliabstudy.stats.lives.fitting.families import Family
from reliabstudy.stats.lives.fitting.likelihood import Sample, Surface, surface

Direction = tuple[float, float]
"""A line in the plane of offset and slope."""

Curve = Callable[[Floats], Floats]
"""A path in that plane, as the offset for each slope."""
FIXED_SLOPE: Direction = (1.0, 0.0)

_LEAST_STRIDE = 1e-9
_CURVE_STEP = 1e-4
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Summit:
    """Where each climb ended. `reached` says that the gradient vanished there."""

    offset: Floats
    slope: Floats
    surface: Surface
    reached: Flags


@quietly
def starting_offset(family: Family, sample: Sample, slope: Floats) -> Floats:
    """The best offset for a Weibull without late entry, and a safe one for the rest."""
    y, weight = (
        np.concatenate(parts, axis=1)
        for parts in zip(sample.exact, sample.alive, sample.ended, strict=True)
    )
    power = slope if family.standard else np.ones_like(slope)
    logs = power[:, None] * y + np.log(weight)
    top = logs.max(axis=1)
    exposure = top + np.log(np.exp(logs - top[:, None]).sum(axis=1))
    return np.asarray((exposure - np.log(sample.failures)) * slope / power)


def _along(curve: Curve, slope: Floats) -> tuple[Any, Any, Any]:
    """The direction of a curve at these slopes, and how it bends."""
    step = _CURVE_STEP * slope
    before, here, after = curve(slope - step), curve(slope), curve(slope + step)
    return (after - before) / (2 * step), 1, (after + before - 2 * here) / step**2


def _newton_step(
    here: Surface, slope: Floats, line: Direction | Curve | None
) -> tuple[Floats, Floats]:
    """Curvatures count by their size, so that the step leads uphill on a saddle too."""
    if line is not None:
        u, v, bend = _along(line, slope) if callable(line) else (*line, 0)
        curve = u * u * here.aa + 2 * u * v * here.ab + v * v * here.bb + bend * here.a
        length = (u * here.a + v * here.b) / np.maximum(np.abs(curve), 1e-100)
        return u * length, v * length
    across = np.maximum(np.abs(here.aa), 1e-100)
    lean = here.ab / across
    along = np.maximum(np.abs(here.bb + lean * here.ab), 1e-30 / slope**2)
    step = (here.b + lean * here.a) / along
    return here.a / across + lean * step, step


@quietly
def ascend(
    family: Family,
    sample: Sample,
    offset: Floats,
    slope: Floats,
    line: Direction | Curve | None = None,
    tolerance: float = 1e-13,
    rounds: int = 200,
    start: Floats | None = None,
) -> Summit:
    """Climb from each start, freely or along a line, until less than `tolerance` is left.

    `start` is the surface there, if it is known.
    """
    line = FIXED_SLOPE if family.size == 1 else line
    offset, slope = offset.copy(), slope.copy()
    state = surface(family, sample, offset, slope) if start is None else start.copy()
    reached, stride = np.zeros(len(offset), dtype=bool), np.ones(len(offset))
    active = np.flatnonzero(np.isfinite(state[0]))
    for _ in range(rounds):
        here = Surface(*state[:, active])
        da, db = _newton_step(here, slope[active], line)
        gain = (here.a * da + here.b * db) / 2
        done = gain < tolerance
        reached[active[done]] = True
        state[0, active[done]] += gain[done]
        going = ~done & (stride[active] > _LEAST_STRIDE)
        active, da, db = active[going], da[going], db[going]
        if not active.size:
            break
        a, b = offset[active], slope[active]
        excess = np.maximum(np.abs(da) / (5 + np.abs(a)), np.maximum(db / 4, -db / 0.8) / b)
        length = stride[active] / np.maximum(excess, 1)
        a, b = a + length * da, b + length * db
        a = line(b) if callable(line) else a
        trial = surface(family, sample.rows(active) if len(a) < len(offset) else sample, a, b)
        better = trial[0] >= state[0, active] - _ROUNDING * (1 + np.abs(state[0, active]))
        moved = active[better]
        offset[moved], slope[moved], state[:, moved] = a[better], b[better], trial[:, better]
        stride[active] = np.where(better, np.minimum(2 * stride[active], 1), stride[active] / 3)
    return Summit(offset, slope, Surface(*state), reached)


def ridge(family: Family, sample: Sample, slope: Floats) -> Summit:
    """The profile likelihood: the best offset for each slope."""
    return ascend(family, sample, starting_offset(family, sample, slope), slope, FIXED_SLOPE, 1e-10)
