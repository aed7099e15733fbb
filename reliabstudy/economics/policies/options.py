"""What every policy offers to a decision."""

from dataclasses import dataclass, field

from reliabstudy.plugin import Costs, LifeModel, Units
from reliabstudy.stats.decisions.options import TimedOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class PolicyOptions(TimedOptions):
    """An option for every time, priced by a life model and costs, and named in these units."""

    model: LifeModel = field()
    costs: Costs
    units: Units
