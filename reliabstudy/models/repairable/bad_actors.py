"""Assets ranked by their failures, downtime or cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from reliabstudy.models.inputs import RecurrentDataSpec
from reliabstudy.plugin import (
    Axis,
    Bars,
    Block,
    Case,
    Context,
    Figure,
    Kind,
    Method,
    NotEstimable,
    Panel,
    Role,
    Shown,
    SignificanceLevel,
    Units,
    case_panels,
    case_records,
    counted,
    invalid_field,
    listed,
    p_value,
    percent,
    rough,
)
from reliabstudy.stats.repairable.outliers import chances

_NAMED = 3


class BadActorsSpec(RecurrentDataSpec):
    rank_by: Literal["failures", "downtime", "cost"] = Field(
        "failures", description="What to rank by. Downtime and cost need their column in the data."
    )
    top: int = Field(10, ge=1, le=40, description="How many assets the report shows.")
    significance: SignificanceLevel = 0.05


@dataclass(frozen=True)
class Actor:
    asset: Annotated[str, Shown("Asset", str)]
    failures: Annotated[int, Shown("Failures")]
    expected_failures: Annotated[float, Shown("Expected", rough)]
    downtime: Annotated[float | None, Shown("Downtime ({time})")]
    cost: Annotated[float | None, Shown("Cost ({money})")]
    share: float
    p_value: Annotated[float, Shown("p-value", p_value)]
    beyond_chance: Annotated[bool, Shown("Beyond chance", lambda beyond: "yes" if beyond else "no")]


@dataclass(frozen=True)
class Values:
    ranking: Annotated[Sequence[Actor], "Every asset, the worst first."]


def run(spec: BadActorsSpec, context: Context) -> Values:
    data = context.get(spec.data)
    size, failures = len(data.end), data.counts().failures
    downtime, cost = (
        None if each is None else np.bincount(data.owner, each, size)
        for each in (data.downtime, data.cost)
    )
    amounts = {"failures": failures, "downtime": downtime, "cost": cost}[spec.rank_by]
    if amounts is None:
        message = (
            f"the data have no {spec.rank_by}. Name its column in the dataset, or rank by failures."
        )
        raise invalid_field("rank_by", message)
    if not amounts.sum() > 0:
        raise NotEstimable("no_failures", f"The data have no {spec.rank_by} to rank.")
    exposure = (data.end - data.start) * (data.weights.size if data.weights else 1)
    exposed, total = exposure / exposure.sum(), len(data.time)
    chance = chances(data, context.rng())
    tags = data.assets.texts()
    return Values(
        [
            Actor(
                tags[row],
                int(failures[row]),
                float(total * exposed[row]),
                None if downtime is None else float(downtime[row]),
                None if cost is None else float(cost[row]),
                float(amounts[row] / amounts.sum()),
                float(chance[row]),
                bool(chance[row] < spec.significance),
            )
            for row in sorted(range(size), key=lambda row: (-amounts[row], tags[row]))
        ]
    )


Cases = Sequence[Case[BadActorsSpec, Values]]


def finding(case: Case[BadActorsSpec, Values]) -> str:
    ranking = case.values.ranking
    unusual = [actor.asset for actor in ranking if actor.beyond_chance]
    who = listed(unusual) if len(unusual) <= _NAMED else counted(len(unusual), "asset")
    who = "it alone" if unusual == [ranking[0].asset] else who
    return (
        f"the worst of {counted(len(ranking), 'asset')} is {ranking[0].asset}, with "
        f"{percent(ranking[0].share)} of the {case.spec.rank_by}; "
        f"{who or 'none'} failed more often than chance explains"
    )


def headline(cases: Cases, units: Units) -> Figure:
    def panel(case: Case[BadActorsSpec, Values]) -> Panel:
        worst = case.values.ranking[: case.spec.top]
        return Panel(
            Axis(f"Share of all {case.spec.rank_by}", percent=True),
            Axis("Asset", categories=[actor.asset for actor in worst]),
            [Bars(range(len(worst)), [actor.share for actor in worst], horizontal=True)],
        )

    return case_panels("The worst assets", cases, panel)


def present(cases: Cases, units: Units) -> Iterator[Block]:
    yield case_records(
        "The worst assets",
        cases,
        lambda case: case.values.ranking[: case.spec.top],
        "Expected failures are the asset's share by time in service. The p-value allows for the "
        "number of assets, since the worst of many is bound to look bad.",
    )
    yield headline(cases, units)


KIND = Kind(
    title="Bad actors",
    question="Which assets cause the most failures, downtime or cost?",
    role=Role.ESTIMATE,
    spec=BadActorsSpec,
    values=Values,
    run=run,
    finding=finding,
    present=present,
    headline=headline,
    method=Method(
        "Assets are ranked by their totals. For the p-values, all windows are laid end to end, and "
        "the gaps between failures are shuffled up to 1,999 times. An asset's p-value is the share "
        "of shuffles in which the worst asset stands out as far from its expected count.",
        assumptions=["Were the assets alike, each gap would be independent of the one before."],
    ),
)
