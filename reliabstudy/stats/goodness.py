"""Whether life data follow their fitted distribution."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.families import quietly
from reliabstudy.stats.fitting import FittedModel

_CELLS = 5
_LEAST_FAILURES = 15


@quietly
def misfit(models: Sequence[FittedModel]) -> Floats:
    """A quick p-value for each fit, or 1 where there are too few exact failures for one.

    The failures are cut by age into five equal parts, and each is set against the hazard that the
    model spends there (Akritas, 1988). This holds under any suspensions and late entry.
    """
    p_values = np.ones(len(models))
    for index, model in enumerate(models):
        data = model.data
        if data.count.sum() < _LEAST_FAILURES or data.failures < _LEAST_FAILURES:
            continue
        if data.bracketed.any():
            continue
        ages, cell = np.unique(data.lower[data.exact], return_inverse=True)
        seen = np.cumsum(np.bincount(cell, data.count[data.exact]))
        cuts = np.unique(np.searchsorted(seen, seen[-1] * np.arange(1, _CELLS) / _CELLS))
        cuts = cuts[cuts < len(ages) - 1]
        if len(cuts) < _CELLS - 1:
            continue
        edges = model.cumulative_hazard(np.r_[(ages[cuts] + ages[cuts + 1]) / 2, np.inf])[:, None]
        before = np.where(data.entry > 0, model.cumulative_hazard(data.entry), 0)
        spent = np.minimum(model.cumulative_hazard(data.lower), edges) - np.minimum(before, edges)
        expected = np.diff(spent @ data.count, prepend=0)
        observed = np.diff(np.r_[0, seen[cuts], seen[-1]])
        deviance = 2 * special.kl_div(observed, expected).sum()
        p_values[index] = special.chdtrc(_CELLS - 1, deviance)
    return p_values
