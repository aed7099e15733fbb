"""A model kind: a life whose failure rate doubles at a steady pace."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from reliabstudy.plugin import (
    Block,
    Case,
    Context,
    Floats,
    Kind,
    LifeModel,
    NodeSpec,
    Output,
    Positive,
    Role,
    Units,
    case_table,
    number,
)


@dataclass(frozen=True)
class Gompertz(LifeModel):
    rate: float
    growth: float

    @property
    def description(self) -> str:
        return f"Gompertz, first rate {number(self.rate)}"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.rate / self.growth * np.expm1(self.growth * np.asarray(age))

    def hazard(self, age: ArrayLike) -> Floats:
        return self.rate * np.exp(self.growth * np.asarray(age))


class GompertzSpec(NodeSpec):
    rate: Positive = Field(description="The failure rate when new.")
    doubling: Positive = Field(description="The time in which it doubles.")


@dataclass(frozen=True)
class Values:
    median: Annotated[float, "The median life."]
    model: Output[LifeModel]


def run(spec: GompertzSpec, context: Context) -> Values:
    model = Gompertz(spec.rate, math.log(2) / spec.doubling)
    return Values(float(model.quantile(0.5)), model)


def present(cases: Sequence[Case[GompertzSpec, Values]], units: Units) -> Iterator[Block]:
    yield case_table(
        "Gompertz lives", cases, {"Median": lambda case: units.time(case.values.median)}
    )


KIND = Kind(
    title="Gompertz life",
    question="How long does a part live if its failure rate keeps doubling?",
    role=Role.ESTIMATE,
    spec=GompertzSpec,
    values=Values,
    run=run,
    present=present,
)
