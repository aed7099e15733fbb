"""Whether groups of units share one life distribution."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from reliabstudy.stats.estimate import NotEstimable, Significance
from reliabstudy.stats.lives.fitting.fitted_model import FittedModel, fit
from reliabstudy.stats.lives.fitting.nonparametric import at_risk, life_table
from reliabstudy.stats.observations.life_data import LifeData

_AGES_AT_ONCE = 5_000


def _pooled(groups: Sequence[LifeData]) -> LifeData:
    columns = ("lower", "upper", "count", "entry")
    lower, upper, count, entry = (np.concatenate([getattr(g, c) for g in groups]) for c in columns)
    return LifeData(lower, upper, count, entry)


def likelihood_ratio(fits: Sequence[FittedModel]) -> Significance:
    """A fit for each group against one for all."""
    if len(fits) < 2:
        raise NotEstimable("not_applicable", "Fewer than two groups can be fitted.")
    family = fits[0].family
    together = fit(family, _pooled([each.data for each in fits])).peak.log_likelihood
    statistic = max(2 * (sum(each.peak.log_likelihood for each in fits) - together), 0.0)
    freedom = family.size * (len(fits) - 1)
    return Significance(statistic, float(special.chdtrc(freedom, statistic)), freedom)


def log_rank(groups: Sequence[LifeData]) -> Significance:
    """Mantel's test, with ties and late entry."""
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
    return Significance(statistic, float(special.chdtrc(freedom, statistic)), freedom)
