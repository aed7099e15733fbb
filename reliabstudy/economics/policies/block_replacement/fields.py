"""The fields and the results of a block replacement."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from reliabstudy.economics.life_model import DrawCount, Model
from reliabstudy.economics.policies.advice import NearOptimal, Savings, Tolerance, time_or_never
from reliabstudy.economics.policies.cost_curves import CostCurve
from reliabstudy.plugin import (
    Costs,
    Estimate,
    Internal,
    Options,
    Output,
    Positive,
    Ref,
    Shown,
    StepSpec,
    percent,
    rough,
)


class BlockReplacementSpec(StepSpec):
    model: Model
    costs: Ref[Costs] = Field(description="Costs with `planned` and `unplanned`, for one unit.")
    repair: Literal["renewal", "minimal"] = Field(
        "renewal",
        description="Whether a failure makes the unit as new, or leaves its age running. "
        "A model from a definition brings its own.",
    )
    current_interval: Positive | None = Field(
        None, description="The interval in use, to be priced against the best."
    )
    cost_tolerance: Tolerance = 0.05
    draws: DrawCount = 400


@dataclass(frozen=True, kw_only=True)
class Values(Savings):
    recommendation: Annotated[str, "What to do."]
    interval: Annotated[
        Estimate,
        "The cheapest interval; null if none pays.",
        Shown("Best interval ({time})", time_or_never),
    ]
    cost_rate: Annotated[
        Estimate,
        "Cost per time unit and unit under the recommendation.",
        Shown("Cost ({money} {per})", rough),
    ]
    run_to_failure_cost_rate: Annotated[
        Estimate,
        "The same with no planned work, if finite.",
        Shown("Run to failure ({money} {per})", rough, bounds=False),
    ]
    current_cost_rate: Annotated[
        float | None,
        "The same at the current interval.",
        Shown("Current interval ({money} {per})", rough),
    ]
    near_optimal: Annotated[
        NearOptimal,
        "The intervals that cost nearly as little.",
        Shown("Near-optimal intervals ({time})", NearOptimal.in_words),
    ]
    expected_failures: Annotated[float | None, "Failures of a unit within one interval."]
    probability_worthwhile: Annotated[
        float | None,
        "Share of the draws in which an interval pays.",
        Shown("Chance that an interval pays", percent),
    ]
    pricing: Output[Options]
    curve: Internal[CostCurve]
    costs: Internal[Costs]
