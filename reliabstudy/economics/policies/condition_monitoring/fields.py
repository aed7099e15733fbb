"""The fields and the results of condition monitoring."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, field_validator

from reliabstudy.economics.life_model import DrawCount, Model
from reliabstudy.economics.near_optimal import NearOptimal, Tolerance, latest_time
from reliabstudy.economics.policies.cost_curves import CostCurve
from reliabstudy.plugin import (
    Costs,
    Estimate,
    Internal,
    LifeModel,
    Options,
    Output,
    Positive,
    Ref,
    Shown,
    StepSpec,
    percent,
    rough,
)
from reliabstudy.stats.decisions.costs import Item

PRICED: tuple[Item, ...] = ("inspection", "planned", "unplanned")


class MonitoringSpec(StepSpec):
    model: Model
    costs: Ref[Costs] = Field(description="Costs with `inspection`, `planned` and `unplanned`.")
    pf_interval: float | Ref[LifeModel] = Field(
        union_mode="left_to_right",
        description=(
            "The time for which a defect shows before the failure, less the time needed to act; "
            "or a model of it."
        ),
    )
    detection: float = Field(
        1, gt=0, le=1, description="The chance that one check finds a defect that shows."
    )
    current_interval: Positive | None = Field(
        None, description="The interval in use, to be set against the best."
    )
    cost_tolerance: Tolerance = 0.05
    draws: DrawCount = 200

    @field_validator("pf_interval")
    @classmethod
    def _gives_warning(cls, given: object) -> object:
        if isinstance(given, float) and given <= 0:
            raise ValueError(
                "a defect that gives no warning cannot be monitored; give a time above 0"
            )
        return given


@dataclass(frozen=True, kw_only=True)
class Values:
    recommendation: Annotated[str, "The cheapest of checks, replacement by age and neither."]
    interval: Annotated[
        float,
        "The cheapest interval between checks; null if none pays.",
        Shown("Check every ({time})", latest_time),
    ]
    caught: Annotated[
        float, "The share of failures caught at that interval.", Shown("Failures caught", percent)
    ]
    cost_rate: Annotated[
        float, "Cost per time unit at that interval.", Shown("Cost ({money} {per})", rough)
    ]
    current_caught: Annotated[
        float | None, "The share caught at the current interval.", Shown("Caught today", percent)
    ]
    current_cost_rate: Annotated[
        float | None,
        "Cost per time unit at the current interval.",
        Shown("Cost today ({money} {per})", rough),
    ]
    replacement_age: Annotated[
        float,
        "The best age for replacement with no checks; null if none pays.",
        Shown("Or replace at ({time})", latest_time),
    ]
    age_replacement_cost_rate: Annotated[
        float, "Cost per time unit at that age.", Shown("Its cost ({money} {per})", rough)
    ]
    run_to_failure_cost_rate: Annotated[
        float, "Cost per time unit with neither.", Shown("Run to failure ({money} {per})", rough)
    ]
    saving: Annotated[
        Estimate,
        "The share of the cost of running to failure that the checks save.",
        Shown("Saving by checks", percent),
    ]
    near_optimal: Annotated[NearOptimal, "The intervals that cost nearly as little."]
    pricing: Output[Options]
    curve: Internal[CostCurve]
    lead: Internal[float]
    halved: Internal[tuple[float, float]]
    """The best interval if the warning were half as long, and the advised one's cost then."""

    @property
    def prefers_age(self) -> bool:
        return self.age_replacement_cost_rate < self.cost_rate * (1 - 1e-6)
