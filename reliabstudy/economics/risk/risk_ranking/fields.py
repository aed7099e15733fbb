"""The fields and the results of a ranking by risk."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from reliabstudy.economics.fleet import FleetField
from reliabstudy.economics.risk.process import ProcessSpec
from reliabstudy.plugin import (
    Costs,
    Estimate,
    GroupedSpec,
    Internal,
    NonNegative,
    Positive,
    Ref,
    Shown,
    Words,
    percent,
    rough,
)


class RankingSpec(ProcessSpec, GroupedSpec):
    fleet: FleetField
    horizon: Positive = Field(description="The time until the next turnaround.")
    costs: Ref[Costs] | None = Field(
        None, description="Costs with `unplanned`. Without them, the order is that of probability."
    )
    consequences: dict[Words, NonNegative] = Field(
        default_factory=dict, description="The cost of a failure for assets whose cost differs."
    )


@dataclass(frozen=True)
class AssetRisk:
    """`probability` is for one unit; `expected` and `expected_cost` are for all `count` of them."""

    asset: str
    age: Annotated[float, Shown("Age ({time})")]
    count: int
    probability: Annotated[Estimate, Shown("Probability of failure", percent)]
    expected: float
    expected_cost: Annotated[float | None, Shown("Expected cost ({money})", rough)]

    @property
    def risk(self) -> float:
        return self.expected if self.expected_cost is None else self.expected_cost


@dataclass(frozen=True)
class Values:
    ranking: Annotated[Sequence[AssetRisk], "The riskiest first. The first 200 have bounds."]
    expected: Annotated[float, "Expected number of failures within the horizon."]
    expected_cost: Annotated[float | None, "Their expected cost, discounted."]
    scenario: Internal[str]
