"""The units of a fleet by the model that holds for them, where a regression tells them apart."""

import numpy as np

from reliabstudy.plugin import Context, Fleet, LifeModel, counted
from reliabstudy.stats.arrays import Integers
from reliabstudy.stats.lives.regression.fitted import RegressionModel


def by_unit(context: Context, model: LifeModel, fleet: Fleet) -> list[tuple[LifeModel, Integers]]:
    """Each model with its rows of the fleet."""
    whole = [(model, np.arange(len(fleet.age)))]
    if not isinstance(model, RegressionModel) or model.stated:
        return whole
    if (found := model.by_unit(fleet.attributes)) is None:
        caution_typical(context, model)
        return whole
    if found[1]:
        context.caution(
            "blank_covariate",
            f"{counted(found[1], 'unit')} in service have a blank covariate, or a level without an "
            "estimate. They are taken to be typical.",
            leading=True,
        )
    return found[0]


def caution_typical(context: Context, model: LifeModel) -> None:
    if isinstance(model, RegressionModel) and not model.stated:
        context.caution(
            "typical_unit",
            "This holds for a typical unit of the regression, and others differ. To get it for "
            "each sort of unit, give the regression `conditions`.",
            leading=True,
        )
