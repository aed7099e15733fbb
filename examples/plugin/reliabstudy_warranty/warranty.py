"""An economics kind: what a warranty costs, under any life model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from reliabstudy.plugin import (
    FIGURE_SERIES,
    Axis,
    Block,
    Case,
    Context,
    Figure,
    Kind,
    LifeModel,
    Line,
    NodeSpec,
    Option,
    Options,
    Output,
    Panel,
    Positive,
    Price,
    Ref,
    Role,
    Shown,
    Units,
    results_table,
)


class WarrantySpec(NodeSpec):
    model: Ref[LifeModel] = Field(description="The life model.")
    length: Positive = Field(description="How long the warranty runs.")
    claim: Positive = Field(description="The cost of a claim. A unit makes at most one.")


@dataclass(frozen=True)
class Values:
    cost: Annotated[float, "The expected cost for each unit sold.", Shown("Cost ({money})")]
    options: Output[Options]


def run(spec: WarrantySpec, context: Context) -> Values:
    model = context.get(spec.model)
    claim = Price("the cost of a claim", spec.claim, "failure")
    cover = Option("bear the claims", [claim], [float(model.failure_probability(spec.length))])
    return Values(cover.cost, Options([cover], spec.length, model))


Cases = Sequence[Case[WarrantySpec, Values]]


def finding(case: Case[WarrantySpec, Values]) -> str:
    return f"the warranty costs {case.units.money(case.values.cost)} a unit"


def present(cases: Cases, units: Units) -> Iterator[Block]:
    yield results_table("The cost of the warranty", cases)
    lines = []
    for case in cases[:FIGURE_SERIES]:
        lengths = np.linspace(0, 2 * case.spec.length)
        failed = case.context.get(case.spec.model).failure_probability(lengths)
        lines.append(Line(lengths, case.spec.claim * failed, case.name))
    axes = Axis(f"Length ({units.time_unit})"), Axis(f"Cost per unit ({units.money_unit})")
    yield Figure("The cost of a warranty against its length.", [Panel(*axes, lines)])


KIND = Kind(
    title="Warranty",
    question="What does a warranty cost for each unit sold?",
    role=Role.RISK,
    spec=WarrantySpec,
    values=Values,
    run=run,
    present=present,
    finding=finding,
)
