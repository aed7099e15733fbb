"""The fields and the results of a block replacement."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from reliabstudy.economics.life_model import DrawCount, Model
from reliabstudy.economics.near_optimal import Tolerance, time_or_never
from reliabstudy.economics.policies.advice import Replacement
from reliabstudy.plugin import (
    Costs,
    Estimate,
    Positive,
    Ref,
    Shown,
    StepSpec,
    rough,
)


class BlockReplacementSpec(StepSpec):
    model: Model
    costs: Ref[Costs] = Field(description="Costs with `planned` and `unplanned`, for one unit.")
    repair: Literal["renewal", "minimal"] = Field(
        "renewal",
        description="Whether a failure makes the unit as new, or leaves its age running. "
        "A model from a definition or from imperfect_repair brings its own.",
    )
    current_interval: Positive | None = Field(
        None, description="The interval in use, to be priced against the best."
    )
    cost_tolerance: Tolerance = 0.05
    draws: DrawCount = 400


@dataclass(frozen=True, kw_only=True)
class Values(Replacement):
    interval: Annotated[
        Estimate,
        "The cheapest interval; null if none pays.",
        Shown("Best interval ({time})", time_or_never),
    ]
    current_cost_rate: Annotated[
        float | None,
        "The cost per time unit at the current interval.",
        Shown("Cost at the current interval ({money} {per})", rough),
    ]
    expected_failures: Annotated[float | None, "Failures of a unit within one interval."]
