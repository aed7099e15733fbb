"""Models that join several independent estimates, and the centring of their draws.

A small fit's draws of a hazard scatter by a factor, so their mean lies above their median. Added up
over k fits, that excess grows like k and the spread only like its root, until the bounds miss the
truth. The estimates, which scatter about the truth, carry such an excess too.

Both are measured at each age, as the median of a join over the join of the medians: once for the
draws, and once for the estimates that other samples would give. The draws are then read at a
warped age that takes both away, and widened where the estimates scatter more than they do. With
one estimate in doubt, medians pass through the join unchanged, and there is nothing to take.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.lives.draws import Composite, Draws
from reliabstudy.stats.lives.life_model import LifeModel, Meaning

_AGES = 64
_ENDS = np.array([1e-7, 1 - 1e-7])
_TYPICAL, _WIDEST = np.log(0.5), 1.5
_LIMIT = 200.0
"""Logarithms of hazards are held within this, so that they can be subtracted."""


class Joined(Composite):
    """Its cumulative hazard at an age rises with each part's at that age, and with nothing else."""

    @quietly
    def drawn(self, parts: Sequence[LifeModel], size: int) -> LifeModel:
        whole = self.with_parts(parts)
        pairs = {id(new): (new, old) for new, old in zip(parts, self.parts, strict=True)}
        ends = np.ravel([old.quantile(_ENDS) for new, old in pairs.values() if new is not old])
        if len(ends) <= len(_ENDS) or len(ends := ends[(ends > 0) & (ends < np.inf)]) < len(_ENDS):
            return whole
        ages = np.geomspace(ends.min(), ends.max(), _AGES)
        tables = {key: _tables(Draws(new, size), ages) for key, (new, _) in pairs.items()}

        joins = (self.with_parts([tables[id(each)][which] for each in parts]) for which in range(3))
        logs = [_log(each.cumulative_hazard(ages)) for each in joins]
        drawn, centre, estimated = (np.median(each, axis=0) for each in logs)
        rising = (np.diff(drawn, prepend=-np.inf) > 1e-9) & (np.abs(drawn) < _LIMIT / 2)
        if rising.sum() < len(_ENDS):
            return whole
        typical = int(np.abs(centre - _TYPICAL).argmin())
        alone = [_wider([_log(each.spent) for each in own], typical) for own in tables.values()]
        power = float(np.clip(_wider(logs, typical) / max(*alone, 1), 1, _WIDEST))
        aim = np.maximum.accumulate((2 * centre - estimated)[rising]) / power
        given = np.log(ages[rising])
        return _Warped(whole, given, _extended(aim, drawn[rising], given), power)


def _wider(logs: Sequence[Floats], column: int) -> float:
    """How many times wider the estimates scatter than the draws."""
    drawn, _, estimated = logs
    one, two = (np.ptp(np.quantile(each[:, column], [0.05, 0.95])) for each in (estimated, drawn))
    return float(one / two) if two > 0 else 1.0


def _tables(draws: Draws, ages: Floats) -> list["_Table"]:
    """The hazards of the draws, of their median, and of other samples' estimates.

    Each draw maps the median onto a possible truth. The inverse map takes a truth to its estimate,
    exactly so where a family of location and scale has a pivot.
    """
    spent = draws.cumulative_hazard(ages)
    middle = np.median(spent, axis=0, keepdims=True)
    logs = _log(middle[0])
    within = np.abs(logs) < _LIMIT
    if np.ptp(spent, axis=0).any() and within.sum() > 1 and np.ptp(logs[within]):
        reached = np.log(np.maximum(draws.quantile(-np.expm1(-middle[0])), 0)).clip(-1e3, 1e3)
        others = _extended(reached, np.log(ages[within]), logs[within]).clip(-_LIMIT, _LIMIT)
        return [_Table(spent), _Table(middle), _Table(np.exp(others))]
    return [_Table(spent), _Table(middle), _Table(middle)]


def _log(hazards: Floats) -> Floats:
    return np.asarray(np.log(hazards).clip(-_LIMIT, _LIMIT))


def _extended(at: Floats, x: Floats, y: Floats) -> Floats:
    """Interpolation, continued at each end with the slope of the whole."""
    return np.asarray(np.interp(at, x, y) + (at - at.clip(x[0], x[-1])) * np.ptp(y) / np.ptp(x))


@dataclass(frozen=True, eq=False)
class _Table(LifeModel):
    """Cumulative hazards that are known already, at the only ages that will be asked for."""

    spent: Floats
    description = "Tabulated hazards"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.spent

    def hazard(self, age: ArrayLike) -> Floats:
        return np.gradient(self.spent, np.asarray(age), axis=-1)


@dataclass(frozen=True, eq=False)
class _Warped(Composite):
    """`inner`, read at other ages: the logarithms `given` become those `taken`.

    Its cumulative hazard is then raised to a `power`.
    """

    inner: LifeModel
    given: Floats
    taken: Floats
    power: float

    @property
    def description(self) -> str:
        return self.inner.description

    @property
    def meaning(self) -> Meaning:
        return self.inner.meaning

    @property
    def parts(self) -> Sequence[LifeModel]:
        return [self.inner]

    def with_parts(self, parts: Sequence[LifeModel]) -> "_Warped":
        return replace(self, inner=parts[0])

    @quietly
    def _factor(self, age: ArrayLike) -> Floats:
        logs = np.log(np.maximum(age, 0))
        return np.asarray(np.exp(np.interp(logs, self.given, self.taken - self.given)))

    @quietly
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.inner.cumulative_hazard(np.multiply(age, self._factor(age))) ** self.power

    @quietly
    def hazard(self, age: ArrayLike) -> Floats:
        slopes = np.r_[1, np.diff(self.taken) / np.diff(self.given), 1]
        factor, piece = self._factor(age), np.searchsorted(self.given, np.log(np.maximum(age, 0)))
        ages = np.multiply(age, factor)
        raised = self.power * self.inner.cumulative_hazard(ages) ** (self.power - 1)
        return np.asarray(self.inner.hazard(ages) * raised * factor * slopes[piece])
