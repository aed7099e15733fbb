"""Whether groups of units share one life distribution.

The chi-square approximation errs a little in each small group, and many of them add up to a
false finding. So the p-values come from dealing the units to the groups at random.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats, Integers
from reliabstudy.stats.estimate import NotEstimable, Significance
from reliabstudy.stats.lives.fitting.calibration import refit
from reliabstudy.stats.lives.fitting.fitted_model import FittedModel, fit
from reliabstudy.stats.lives.fitting.likelihood import Sample
from reliabstudy.stats.lives.fitting.nonparametric import at_risk, hazard_spent, life_table
from reliabstudy.stats.observations.life_data import LifeData

_AGES_AT_ONCE = 5_000
_MOST_DEALS, _FEWEST_DEALS = 1_999, 199
_CELLS = 4_000_000
_MOST_UNITS = 100_000
_FEW_GROUPS = 5
_SHORTFALL = 3.0
"""A group of r failures adds about this much over r to the mean of either statistic."""


def _pooled(groups: Sequence[LifeData]) -> LifeData:
    columns = ("lower", "upper", "count", "entry")
    lower, upper, count, entry = (np.concatenate([getattr(g, c) for g in groups]) for c in columns)
    return LifeData(lower, upper, count, entry)


def _chi_square_errs(groups: Sequence[LifeData]) -> bool:
    """Whether chi-square would be off by a tenth of its own spread."""
    excess = sum(_SHORTFALL / max(group.failures, 1) for group in groups)
    return bool(excess > 0.1 * np.sqrt(4 * (len(groups) - 1)))


def is_dealt(groups: Sequence[LifeData]) -> bool:
    """A few groups keep the textbook's p-values, and so do more units than can be dealt."""
    units = sum(group.count.sum() for group in groups)
    return len(groups) >= _FEW_GROUPS and units <= _MOST_UNITS and _chi_square_errs(groups)


def _by_dealing(
    groups: Sequence[LifeData],
    part: Callable[[Integers], Floats],
    rng: np.random.Generator,
    deals: int,
) -> float | None:
    """The p-value of a sum over groups. `part` takes rows of the pooled data, a group on a line."""
    sizes = np.array([round(group.count.sum()) for group in groups])
    if not is_dealt(groups):
        return None
    counts = np.concatenate([group.count for group in groups]).astype(np.int64)
    units = np.arange(len(counts), dtype=np.int32).repeat(counts)
    deals = min(deals, max(_CELLS // len(units), _FEWEST_DEALS))
    # Sorted first, so that the order of the rows changes nothing.
    pooled = _pooled(groups)
    ordered = units[np.lexsort((pooled.entry[units], pooled.upper[units], pooled.lower[units]))]
    dealt = np.vstack([units, rng.permuted(np.tile(ordered, (deals, 1)), axis=1)])
    sums = np.zeros(deals + 1)
    for size in np.unique(sizes[sizes > 0]):
        places = (np.cumsum(sizes) - sizes)[sizes == size, None] + np.arange(size)
        sums += part(dealt[:, places].reshape(-1, size)).reshape(deals + 1, -1).sum(axis=1)
    return float(np.mean(sums >= sums[0] * (1 - 1e-9)))


def likelihood_ratio(
    groups: Sequence[LifeData],
    fits: Sequence[FittedModel],
    rng: np.random.Generator,
    deals: int = _MOST_DEALS,
) -> Significance:
    """The `fits` of those groups that have one, against one fit for all."""
    if len(fits) < 2:
        raise NotEstimable("not_applicable", "Fewer than two groups can be fitted.")
    family = fits[0].family
    together = fit(family, _pooled([each.data for each in fits])).peak.log_likelihood
    statistic = max(2 * (sum(each.peak.log_likelihood for each in fits) - together), 0.0)
    freedom = family.size * (len(fits) - 1)
    pooled = _pooled(groups)
    peak = fit(family, pooled).peak

    def gains(rows: Integers) -> Floats:
        own = refit(family, Sample.of_units(family, pooled, peak.centre, rows), peak, 1, 1e-4)
        return np.bincount(own.rows, own.height - own.truth[0], len(rows)).astype(np.float64)

    chance = _by_dealing(groups, gains, rng, deals) or float(special.chdtrc(freedom, statistic))
    return Significance(statistic, chance, freedom)


def log_rank(
    groups: Sequence[LifeData], rng: np.random.Generator, deals: int = _MOST_DEALS
) -> Significance:
    """Mantel's test, with ties and late entry. The deals are ranked by Peto's form of it."""
    pooled = _pooled(groups)
    if pooled.bracketed.any():
        raise NotEstimable("not_applicable", "It needs exact failure ages, not intervals.")
    table = life_table(pooled)
    ties = (table.at_risk - table.failures) / np.maximum(table.at_risk - 1, 1)
    excess = np.array([group.failures for group in groups], dtype=np.float64)
    covariance = np.zeros((len(groups), len(groups)))
    for start in range(0, len(table.age), _AGES_AT_ONCE):
        part = slice(start, start + _AGES_AT_ONCE)
        share = (
            np.array([at_risk(group, table.age[part]) for group in groups]) / table.at_risk[part]
        )
        excess -= share @ table.failures[part]
        weighted = share * (table.failures * ties)[part]
        covariance += np.diag(weighted.sum(axis=1)) - weighted @ share.T
    sizes, axes = np.linalg.eigh(covariance)
    used = sizes > 1e-10 * max(sizes[-1], 1e-3)
    if not used.any():
        raise NotEstimable("not_applicable", "No two groups were at risk at any one failure.")
    statistic, freedom = float(np.sum((excess @ axes[:, used]) ** 2 / sizes[used])), int(used.sum())
    due = hazard_spent(pooled)

    def pearson(rows: Integers) -> Floats:
        seen, expected = pooled.exact[rows].sum(axis=1), due[rows].sum(axis=1)
        return np.asarray((seen - expected) ** 2 / np.maximum(expected, 1e-12))

    dealt = _by_dealing(groups, pearson, rng, deals)
    return Significance(statistic, dealt or float(special.chdtrc(freedom, statistic)), freedom)
