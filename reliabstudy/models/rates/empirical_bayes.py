"""Each plant's or unit's rate, drawn towards those of the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from reliabstudy import sources
from reliabstudy.models.cautions import caution_on_exposure, exposure_units
from reliabstudy.models.groups import GroupColumns, groups_heading, split_groups
from reliabstudy.models.significance import p_is
from reliabstudy.plugin import (
    Axis,
    Block,
    Case,
    Context,
    CountData,
    Estimate,
    Figure,
    GroupedSpec,
    Kind,
    Mark,
    Method,
    NotEstimable,
    Panel,
    Points,
    Ref,
    Role,
    Rule,
    SignificanceLevel,
    Spans,
    Units,
    bounded,
    case_rows,
    case_sentences,
    case_table,
    confidence_level,
    number,
    p_value,
    rough,
)
from reliabstudy.stats.estimate import Significance
from reliabstudy.stats.rates.beliefs import GammaBelief, update
from reliabstudy.stats.rates.constant_rate import rate_bounds, total_exposure
from reliabstudy.stats.rates.empirical_bayes import fit_gamma_prior, pooling_test

_FEW_GROUPS = 10
_SHOWN = 20


class EmpiricalBayesSpec(GroupedSpec):
    data: Ref[CountData] = Field(description="Counts, life or recurrent data, or a definition.")
    groups: GroupColumns
    significance: SignificanceLevel = 0.05


@dataclass(frozen=True)
class Group:
    failures: int
    exposure: float
    rate: Estimate


@dataclass(frozen=True)
class Values:
    prior: Annotated[GammaBelief | None, "The gamma fitted across groups; null without spread."]
    pooled_rate: Annotated[Estimate, "The rate if all groups share one."]
    pooling: Annotated[Significance, "Pearson's test that they do."]
    groups: Annotated[
        Mapping[str, Group], "Each group's data and shrunken rate, the highest first."
    ]


def run(spec: EmpiricalBayesSpec, context: Context) -> Values:
    data = context.get(spec.data)
    caution_on_exposure(data, context)
    parts = split_groups(data, spec.groups)
    pooled = rate_bounds(float(data.failures.sum()), total_exposure(data), context.confidence)
    totals = {
        name: (
            int(part.failures.sum()),
            0.0 if part.exposure is None else float(part.exposure.sum()),
        )
        for name, part in parts.items()
    }
    failures, exposure = np.array([each for each in totals.values() if each[1] > 0]).T
    if len(failures) < 2 or not failures.any():
        message = "This needs two groups with exposure, and a failure. Use bayes_rate."
        raise NotEstimable("too_few_groups", message)
    prior = fit_gamma_prior(failures, exposure)
    if prior is None:
        message = "The groups differ no more than chance explains, so each gets the pooled rate."
        context.caution("no_spread", message)
    elif len(failures) < _FEW_GROUPS:
        message = f"The prior rests on {len(failures)} groups, so the intervals are too narrow."
        context.caution("few_groups", message)

    def shrunken(count: int, time: float) -> Estimate:
        if prior is None:
            return pooled
        posterior, level = update(prior, count, time), context.confidence
        lower, upper = posterior.quantile([(1 - level) / 2, (1 + level) / 2]).tolist()
        return Estimate(posterior.mean(), lower, upper)

    groups = [(name, Group(*own, shrunken(*own))) for name, own in totals.items()]
    groups.sort(key=lambda entry: -entry[1].rate.value)
    return Values(prior, pooled, pooling_test(failures, exposure, context.rng()), dict(groups))


Cases = Sequence[Case[EmpiricalBayesSpec, Values]]


def conclude(cases: Cases, units: Units) -> Iterator[str]:
    units = exposure_units(cases, units)

    def say(case: Case[EmpiricalBayesSpec, Values]) -> str:
        values = case.values
        differ = values.pooling.p_value < case.spec.significance
        verdict = "differ, and should not be pooled" if differ else "can be pooled"
        name, worst = next(iter(values.groups.items()))
        which = (
            f"{name} has the highest rate,"
            if values.prior
            else "with no spread between them, each has"
        )
        chance, rate = p_is(values.pooling.p_value), rough(worst.rate.value)
        return (
            f"the {len(values.groups):,} groups {verdict} ({chance}); "
            f"{which} {rate} failures per {units.singular}"
        )

    return case_sentences(cases, say)


def headline(cases: Cases, units: Units) -> Figure:
    units = exposure_units(cases, units)

    def panel(case: Case[EmpiricalBayesSpec, Values]) -> Panel:
        names = list(case.values.groups)[:_SHOWN]
        groups, y = [case.values.groups[name] for name in names], range(len(names))
        ends = np.array([(each.rate.lower, each.rate.upper) for each in groups], dtype=float).T
        own = [each.failures / each.exposure if each.exposure else np.nan for each in groups]
        marks: list[Mark] = [
            Spans(y, ends[0], ends[1], "shrunken rate"),
            Points([each.rate.value for each in groups], y, "shrunken rate"),
            Points(own, y, "own data alone", hollow=True),
            Rule("x", case.values.pooled_rate.value, "pooled"),
        ]
        axes = (
            Axis(f"Failures per {units.singular}"),
            Axis(groups_heading(case.spec.groups), categories=names),
        )
        return Panel(*axes, marks, case.name if case.labels else "")

    caption = f"The groups with the highest rates, with {confidence_level(cases)} intervals."
    return Figure(caption, [panel(case) for case in cases[:4]])


def present(cases: Cases, units: Units) -> Iterator[Block]:
    units = exposure_units(cases, units)
    rate = f"(per {units.singular})"
    yield case_table(
        "The spread between groups",
        cases,
        {
            "Prior shape": lambda case: number(getattr(case.values.prior, "shape", None)),
            f"Prior rate ({units.time_unit})": lambda case: number(
                getattr(case.values.prior, "rate", None)
            ),
            f"Pooled rate {rate}": lambda case: bounded(case.values.pooled_rate),
            "p-value of pooling": lambda case: p_value(case.values.pooling.p_value),
        },
    )
    yield case_rows(
        f"Shrunken rates, with {confidence_level(cases)} intervals",
        cases,
        ["Group", "Failures", f"Exposure ({units.time_unit})", f"Rate {rate}"],
        lambda case: (
            [name, number(each.failures), number(each.exposure), bounded(each.rate)]
            for name, each in case.values.groups.items()
        ),
    )
    yield headline(cases, units)


KIND = Kind(
    title="Empirical Bayes rates",
    question="Can these plants be pooled, and if not, what is each one's rate?",
    role=Role.ESTIMATE,
    spec=EmpiricalBayesSpec,
    values=Values,
    run=run,
    present=present,
    conclude=conclude,
    headline=headline,
    method=Method(
        "The groups' rates come from one gamma distribution, whose shape a and rate b maximise "
        "the likelihood of the counts. It is then the prior of each group, with r failures in an "
        "exposure T. Pooling is tested by Pearson's statistic, simulated where a group expects "
        "fewer than five failures.",
        formulas=[r"\hat{\lambda} = \frac{a + r}{b + T}"],
        assumptions=[
            "Each group's rate is constant, and no group is known beforehand to differ.",
            "The intervals treat the fitted prior as known.",
        ],
        sources=[sources.ATWOOD],
    ),
)
