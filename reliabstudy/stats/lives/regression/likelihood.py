"""The log likelihood of log life against covariates, for many samples or parameters at once.

The standardised life is z = b y - x g, where y is the log age, b = 1 / sigma, and g holds the
coefficients over sigma. A point is g followed by b. Without late entry the likelihood is concave in
it, and every coefficient, B-life and reliability is constant on a plane.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, quietly
from reliabstudy.stats.lives.fitting.families import Family
from reliabstudy.stats.lives.fitting.standard import EXTREME, Jet
from reliabstudy.stats.observations.life_data import LifeData

_RIGID = 1e8
"""The curvature that holds the exponential's slope at 1."""
_RIDGE = 1e-9
_TOLERANCE = 1e-7


class Rows(NamedTuple):
    """`y` and `weight` have a line for each sample, or one that all share."""

    x: Floats
    y: Floats
    weight: Floats

    def z(self, points: Floats) -> Floats:
        return np.asarray(points[:, -1:] * self.y - points[:, :-1] @ self.x.T)

    def add(self, jet: Jet, weight: Floats, gradient: Floats, hessian: Floats) -> None:
        first, second = weight * jet[1], weight * jet[2]
        gradient[:, :-1] -= first @ self.x
        gradient[:, -1] += (first * self.y).sum(axis=1)
        hessian[:, :-1, :-1] += (self.x.T * second[:, None]) @ self.x
        second *= self.y
        hessian[:, :-1, -1] -= (across := second @ self.x)
        hessian[:, -1, :-1] -= across
        hessian[:, -1, -1] += (second * self.y).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A failure in an interval is `alive` at its start, and `ended` by its end.

    `opened` has those starts, with no weight where one is age zero.
    """

    family: Family
    exact: Rows
    alive: Rows
    entered: Rows | None = None
    ended: Rows | None = None
    opened: Rows | None = None

    @classmethod
    @quietly
    def of(cls, family: Family, data: LifeData, x: Floats, centre: float) -> Self:
        def rows(ages: Floats, kept: Flags) -> Rows:
            lived = ages[kept] > 0
            y = np.where(lived, np.log(ages[kept]) - centre, 0)
            return Rows(np.asfortranarray(x[kept]), y[None], (data.count[kept] * lived)[None])

        return cls(
            family,
            rows(data.lower, data.exact),
            rows(data.lower, ~data.exact),
            rows(data.entry, data.entry > 0) if data.entry.any() else None,
            *(
                [rows(each, data.bracketed) for each in (data.upper, data.lower)]
                if data.bracketed.any()
                else ()
            ),
        )

    @quietly
    def at(self, points: Floats, derivatives: bool = True) -> tuple[Floats, Floats, Floats]:
        """Value, gradient and Hessian at each point. The value lacks the constant terms."""
        standard, (count, size) = self.family.standard or EXTREME, points.shape
        gradient, hessian = np.zeros((count, size)), np.zeros((count, size, size))
        failures, slope = self.exact.weight.sum(axis=1), points[:, -1]
        value = failures * np.log(slope)
        gradient[:, -1], hessian[:, -1, -1] = failures / slope, -failures / slope**2
        terms = (
            (self.exact, standard.log_density, 1),
            (self.alive, standard.log_survival, 1),
            (self.entered, standard.log_survival, -1),
        )
        for rows, function, sign in terms:
            if rows is not None:
                jet = function(rows.z(points))
                value += sign * (rows.weight * jet[0]).sum(axis=1)
                if derivatives:
                    rows.add(jet, sign * rows.weight, gradient, hessian)
        if self.ended and self.opened:
            value += self._within(self.opened, self.ended, points, gradient, hessian)
        if self.family.size == 1:
            gradient[:, -1] = hessian[:, -1] = hessian[:, :, -1] = 0
            hessian[:, -1, -1] = -_RIGID
        usable = np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
        return np.where(usable, value, -np.inf), gradient, hessian

    def _within(
        self, opened: Rows, ended: Rows, points: Floats, gradient: Floats, hessian: Floats
    ) -> Floats:
        """The terms log(1 - exp(-d)), where d is the hazard spent within each interval."""
        log_survival, closed = (self.family.standard or EXTREME).log_survival, opened.weight > 0
        early, late = log_survival(opened.z(points)), log_survival(ended.z(points))
        spent = early[0] * closed - late[0]
        odds = 1 / np.expm1(spent)
        opened.add(early, opened.weight * odds, gradient, hessian)
        ended.add(late, -ended.weight * odds, gradient, hessian)
        by_slope = early[1] * closed * opened.y - late[1] * ended.y
        change = np.dstack([(late[1] - early[1] * closed)[..., None] * ended.x, by_slope])
        hessian -= change.swapaxes(1, 2) @ (change * (ended.weight * odds * (1 + odds))[..., None])
        return np.asarray((ended.weight * np.log(-np.expm1(-spent))).sum(axis=1))

    @quietly
    def ascend(
        self, start: Floats, normal: Floats | None = None, rounds: int = 40
    ) -> tuple[Floats, Floats]:
        """Newton's method from each start, freely or across a `normal`: the ends and heights."""
        points, stride = start.copy(), np.ones(len(start))
        value, gradient, hessian = self.at(points)
        for _ in range(rounds):
            step = _newton(gradient, hessian, normal)
            gain = np.nan_to_num((gradient * step).sum(axis=1) / 2)
            if (np.abs(gain) * stride < _TOLERANCE * (1 if len(start) == 1 else 1e4)).all():
                break
            length = (
                np.sign(gain)
                * stride
                / np.maximum(np.abs(step).max(axis=1) / (3 + np.abs(points).max(axis=1)), 1)
            )
            trial = self.at(moved := points + length[:, None] * step)
            better = trial[0] >= value
            for old, new in zip((points, value, gradient, hessian), (moved, *trial), strict=True):
                old[better] = new[better]
            stride = np.where(better, np.minimum(2 * stride, 1), stride / 4)
        return points, value


def _newton(gradient: Floats, hessian: Floats, normal: Floats | None) -> Floats:
    information = _RIDGE * np.eye(gradient.shape[1]) - np.nan_to_num(hessian, posinf=0, neginf=0)
    if normal is None:
        return np.asarray(np.linalg.solve(information, gradient[..., None])[..., 0])
    free, held = np.linalg.solve(
        information, np.dstack(np.broadcast_arrays(gradient, normal))
    ).transpose(2, 0, 1)
    return np.asarray(
        free - held * ((free * normal).sum(axis=1) / (held * normal).sum(axis=1))[:, None]
    )
