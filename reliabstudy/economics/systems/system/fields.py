"""The fields and the results of a system."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from reliabstudy.economics.life_model import DrawCount
from reliabstudy.economics.systems.downtime import share
from reliabstudy.economics.systems.system.structure import BlockSpec
from reliabstudy.plugin import (
    Costs,
    Estimate,
    Internal,
    LifeModel,
    NonNegative,
    OneOrMore,
    Options,
    Output,
    Positive,
    Ref,
    Shown,
    StepSpec,
    as_stated,
    percent,
    rough,
)


class SystemSpec(StepSpec):
    structure: BlockSpec = Field(description="The block diagram: groups of units, nested.")
    at: Annotated[tuple[Positive, ...], OneOrMore] = Field(
        (), max_length=50, description="Times at which to give the reliability."
    )
    costs: Ref[Costs] | None = Field(
        None,
        description="Costs with a `downtime_cost`, and optionally `unplanned` for a unit's repair.",
    )
    capital_cost: NonNegative | None = Field(None, description="What this layout costs to build.")
    service_life: Positive | None = Field(None, description="The time over which to spread that.")
    draws: DrawCount = 200

    @field_validator("structure")
    @classmethod
    def _stands_once(cls, structure: BlockSpec) -> BlockSpec:
        if structure.count > 1:
            raise ValueError("say how the copies combine: list this block in series or parallel")
        return structure

    @model_validator(mode="after")
    def _prices_its_capital(self) -> Self:
        if self.capital_cost is not None and not (self.service_life and self.costs):
            raise ValueError("a capital_cost is set against downtime; add service_life and costs")
        return self


@dataclass(frozen=True)
class AtTime:
    time: Annotated[float, Shown("Time ({time})", as_stated)]
    reliability: Annotated[Estimate, Shown("Reliability", percent, bounds=False)]
    failure_probability: Annotated[Estimate, Shown("Probability of failure", rough)]


@dataclass(frozen=True)
class Importance:
    count: Annotated[int, "Copies of the unit in the system."]
    importance: Annotated[float, "Share of the risk that would go if they never failed."]


@dataclass(frozen=True)
class Values:
    mean: Annotated[
        Estimate,
        "Mean time to the first system failure, with no repairs.",
        Shown("Mean life with no repairs ({time})"),
    ]
    at: Annotated[tuple[AtTime, ...], "Reliability at each time, with no repairs."]
    availability: Annotated[
        Estimate | None,
        "Long-run share of the time up, with repairs.",
        Shown("Availability", share),
    ]
    mean_uptime: Annotated[
        Estimate | None,
        "Mean run between system outages, with repairs.",
        Shown("Mean run between outages ({time})"),
    ]
    mean_downtime: Annotated[Estimate | None, "Mean length of a system outage."]
    downtime_per_year: Annotated[
        Estimate | None, "Time out of service in a year.", Shown("Downtime a year ({time})")
    ]
    downtime_cost_per_year: Annotated[
        Estimate | None, "The cost of that time.", Shown("Its cost a year ({money})", rough)
    ]
    cost_rate: Annotated[
        float | None,
        "Downtime, repairs and capital, per time unit.",
        Shown("All costs ({money} {per})", rough),
    ]
    blocks: Annotated[Mapping[str, Importance], "Each unit by name, the most important first."]
    most_important: Annotated[tuple[str, ...], "The unit that matters most, and any that tie."]
    model: Output[LifeModel]
    options: Output[Options | None]
    layout: Internal[str]
    risk: Internal[str]
