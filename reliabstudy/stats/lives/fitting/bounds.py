"""Confidence bounds on quantities of a fitted model: Wald, likelihood ratio, and calibrated.

With few failures the signed root of the likelihood ratio is not standard normal. Calibration
takes its quantiles from a simulation instead (Jeng and Meeker, 2000). Where the data are complete
or failure-censored that root is a pivot, the gamma aside, and bounds on parameters and B-lives
are exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.lives.fitting.ascent import ascend
from reliabstudy.stats.lives.fitting.families import Family
from reliabstudy.stats.lives.fitting.likelihood import Sample, surface
from reliabstudy.stats.lives.fitting.maximum import Maximum, covariances
from reliabstudy.stats.lives.fitting.quantities import Quantity
from reliabstudy.stats.lives.fitting.region import outlines
from reliabstudy.stats.lives.fitting.resampling import WINDOWS, resample
from reliabstudy.stats.observations.life_data import LifeData

_STEP = 1e-5
_REPLICATE_TOLERANCE = 1e-3
_REPLICATE_ROUNDS = 40
_LEAST_LEVEL = 0.01


def normal_level(confidence: float) -> float:
    return float(special.ndtri((1 + confidence) / 2))


@quietly
def gradient(family: Family, peak: Maximum, quantity: Quantity) -> tuple[Floats, Floats]:
    """Of the working value, in the offset and the slope. The peak's fields may be arrays."""

    def change(da: float, db: float) -> Floats:
        ahead = quantity.working(peak.model(family, peak.offset + da, peak.slope + db))
        return ahead - quantity.working(peak.model(family, peak.offset - da, peak.slope - db))

    step = _STEP * peak.slope
    by_offset = change(_STEP, 0) / (2 * _STEP)
    return by_offset, 0 * by_offset if family.size == 1 else change(0, step) / (2 * step)


@quietly
def fisher_bounds(
    family: Family, peaks: Sequence[Maximum], quantities: Sequence[Quantity], confidence: float
) -> Floats:
    """Values, lower and upper bounds, indexed by peak, quantity and then these three."""
    peak = Maximum(*np.array(peaks).T.copy())
    model, found = peak.model(family), []
    for quantity in quantities:
        u, v = gradient(family, peak, quantity)
        variance = u * u * peak.offset_variance + 2 * u * v * peak.covariance
        reach = normal_level(confidence) * np.sqrt(variance + v * v * peak.slope_variance)
        middle = quantity.working(model)
        ends = quantity.natural(middle - reach), quantity.natural(middle + reach)
        found.append((quantity.value(model), *ends))
    return np.array(found).transpose(2, 0, 1)


@quietly
def likelihood_bounds(
    family: Family, sample: Sample, peak: Maximum, quantities: Sequence[Quantity], levels: Floats
) -> Floats:
    """The bounds, then the offsets and the slopes that give them.

    Each is shaped like `levels`, which has a lower and an upper for each quantity.
    """
    distinct, region = np.unique(np.maximum(levels, _LEAST_LEVEL), return_inverse=True)
    edge = outlines(family, sample, peak, distinct)
    found = []
    for quantity, rows in zip(quantities, region.reshape(-1, 2), strict=True):
        values = quantity.working(peak.model(family, edge.offset[rows], edge.slope[rows]))
        if edge.open[rows].any() and gradient(family, peak, quantity)[0] == 0:
            runs_off = np.inf * (values - quantity.working(peak.model(family)))
            values = np.where(edge.open[rows], runs_off, values)
        outward = values * [[-1], [1]]
        best = np.where(np.isnan(outward), -np.inf, outward).argmax(axis=1)
        ends = quantity.natural(values[[0, 1], best])
        found.append((ends, edge.offset[rows, best], edge.slope[rows, best]))
    return np.array(found).transpose(1, 0, 2)


@dataclass(frozen=True, eq=False)
class Replicates:
    """Simulated samples that have a maximum of their own, as the data did, and those maxima."""

    sample: Sample
    offset: Floats
    slope: Floats
    height: Floats


def refit(
    family: Family, sample: Sample, peak: Maximum, least: int, tolerance: float
) -> Replicates:
    """Fit each sample with at least so many failures, starting from the truth."""
    sample = sample.rows(rows := np.flatnonzero(sample.failures >= least))
    start = np.full(len(rows), peak.offset), np.full(len(rows), peak.slope)
    summit = ascend(family, sample, *start, None, tolerance, _REPLICATE_ROUNDS)
    kept = np.flatnonzero(covariances(family, summit)[1])
    return Replicates(
        sample.rows(kept), summit.offset[kept], summit.slope[kept], summit.surface.value[kept]
    )


def replicate(
    family: Family,
    data: LifeData,
    peak: Maximum,
    count: int,
    rng: np.random.Generator,
    tolerance: float = _REPLICATE_TOLERANCE,
    most_windows: int = WINDOWS,
) -> Replicates:
    sample = resample(family, peak.model(family), data, peak.centre, count, rng, most_windows)
    return refit(family, sample, peak, min(data.failures, family.size), tolerance)


@quietly
def calibrated_levels(
    family: Family,
    peak: Maximum,
    replicates: Replicates,
    quantities: Sequence[Quantity],
    confidence: float,
) -> Floats:
    """The levels for `likelihood_bounds` at which the simulated intervals hold the truth.

    A B-life, a reliability or a parameter is constant along a straight line in offset and slope.
    For the other quantities the tangent at the estimate stands in.
    """
    size, tail = len(replicates.offset), (1 - confidence) / 2
    truth = np.full(size, peak.offset), np.full(size, peak.slope)
    levels = np.full((len(quantities), 2), normal_level(confidence))
    for row, quantity in enumerate(quantities):
        u, v = (float(each) for each in gradient(family, peak, quantity))
        if not 0 < (length := float(np.hypot(u, v))) < np.inf:
            continue
        if family.size == 1:
            held = surface(family, replicates.sample, *truth)[0]
        else:
            line = (v / length, -u / length)
            held = ascend(
                family, replicates.sample, *truth, line, _REPLICATE_TOLERANCE, _REPLICATE_ROUNDS
            ).surface.value
        side = np.sign(u * (replicates.offset - peak.offset) + v * (replicates.slope - peak.slope))
        roots = side * np.sqrt(2 * np.clip(replicates.height - held, 0, 1e3))
        levels[row] = np.quantile(roots, [1 - tail, tail], method="weibull") * [1, -1]
    return levels


def exponential_levels(
    family: Family, peak: Maximum, quantities: Sequence[Quantity], failures: int, confidence: float
) -> Floats:
    """The same without simulation: stopped at a failure, the fitted over the true mean is gamma."""
    tail = (1 - confidence) / 2
    ratios = special.gammaincinv(failures, [1 - tail, tail]) / failures
    levels = np.sqrt(2 * failures * (ratios - 1 - np.log(ratios)))
    rising = (gradient(family, peak, quantity)[0] > 0 for quantity in quantities)
    return np.array([levels if each else levels[::-1] for each in rising])
