"""Any life models side by side: fitted, Weibayes and assumed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from reliabstudy.models.lives.plots import Curve, paper_figure
from reliabstudy.models.lives.readings import (
    Lives,
    LivesSpec,
    early_life,
    early_share,
    lives_as_given,
)
from reliabstudy.plugin import (
    DETAILED_CASES,
    FIGURE_SERIES,
    Block,
    Case,
    Context,
    Internal,
    Kind,
    LifeData,
    LifeModel,
    Method,
    NodeSpec,
    Ref,
    Role,
    Table,
    Units,
    case_caption,
    number,
    percent,
)


class CompareModelsSpec(LivesSpec, NodeSpec):
    model: Ref[LifeModel] = Field(description="The models: a list, or a step with several cases.")
    data: Ref[LifeData] | None = Field(None, description="Lives whose failures to plot with them.")


@dataclass(frozen=True)
class SideBySide:
    models: Annotated[Mapping[str, Lives], "The lives that each model gives."]
    curves: Internal[Sequence[Curve]]


ModelsCase = Case[CompareModelsSpec, SideBySide]


def run(spec: CompareModelsSpec, context: Context) -> SideBySide:
    curves = [
        Curve(each.name, each.get(spec.model), each.get(spec.data) if spec.data else None)
        for each in context.scenarios
    ]
    return SideBySide({curve.name: lives_as_given(spec, curve.model) for curve in curves}, curves)


def _table(case: ModelsCase, units: Units) -> Table:
    spec, unit = case.spec, f"({units.time_unit})"
    header = [
        "Model",
        "Form",
        *(f"B{number(share)} life {unit}" for share in spec.b_lives),
        f"Mean life {unit}",
        *(f"Reliability at {units.stated(age)}" for age in spec.at),
    ]
    rows = [
        [
            curve.name,
            curve.model.description,
            *(number(life.value) for life in (*lives.b_lives, lives.mean)),
            *(percent(point.reliability.value) for point in lives.at),
        ]
        for curve in case.values.curves
        for lives in [case.values.models[curve.name]]
    ]
    return Table(case_caption("The life that each model gives", case), header, rows)


def present(cases: Sequence[ModelsCase], units: Units) -> Iterator[Block]:
    for case in cases[:DETAILED_CASES]:
        yield _table(case, units)
        caption = case_caption("The models on probability paper, and their reliability", case)
        yield paper_figure(caption, case.values.curves[:FIGURE_SERIES], units)


def finding(case: ModelsCase) -> str:
    models = case.values.models
    ages = sorted((early_life(lives).value, name) for name, lives in models.items())
    share = early_share(models[ages[0][1]])
    first, last = (f"{case.units.time(age)} ({name})" for age, name in (ages[0], ages[-1]))
    span = f"ranges from {first} to {last}" if len(ages) > 1 else f"is {first}"
    return f"the age by which {share} have failed {span}"


KIND = Kind(
    title="Life models side by side",
    question="How far apart are the lives that these models give?",
    role=Role.ESTIMATE,
    spec=CompareModelsSpec,
    values=SideBySide,
    run=run,
    finding=finding,
    present=present,
    gathers=True,
    method=Method(
        "Each model is read at its point estimate; its own step gives any bounds. Failures are "
        "plotted at Benard's positions of Johnson's adjusted ranks.",
    ),
)
