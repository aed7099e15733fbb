"""A first look at failure or repair times, with no distribution assumed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from reliabstudy import sources
from reliabstudy.plugin import (
    Axis,
    Bars,
    Block,
    Case,
    Context,
    Figure,
    Floats,
    GroupedSpec,
    Kind,
    LifeData,
    Method,
    NotEstimable,
    Panel,
    Ref,
    Role,
    Units,
    case_sentences,
    case_table,
    counted,
    in_detail,
    number,
)

_PERCENTILES = (5, 10, 25, 50, 75, 90, 95)


class DescribeSpec(GroupedSpec):
    data: Ref[LifeData] = Field(description="A life dataset, or a definition.")


@dataclass(frozen=True)
class AgeClass:
    start: float
    end: float
    failures: int
    hazard: Annotated[float, "Failures over all units' time at risk within the class."]


@dataclass(frozen=True)
class Description:
    count: Annotated[int, "The number of exact failure times, which the statistics describe."]
    suspensions: Annotated[int, "Lives that had not ended; they count only in the hazard."]
    mean: Annotated[float, "Their mean."]
    std: Annotated[float, "Standard deviation, with n - 1."]
    variance: Annotated[float, "Its square."]
    standard_error: Annotated[float, "Of the mean."]
    coefficient_of_variation: Annotated[float, "std over mean; 1 for an exponential."]
    skewness: Annotated[float, "Adjusted for sample size."]
    excess_kurtosis: Annotated[float, "Adjusted for sample size; 0 for a normal."]
    minimum: Annotated[float, "The shortest time."]
    median: Annotated[float, "The middle time."]
    maximum: Annotated[float, "The longest time."]
    range: Annotated[float, "Longest less shortest."]
    percentiles: Annotated[Mapping[str, float], "At rank p (n + 1), by percentage."]
    histogram_classes: Annotated[int, "Sturges' number of classes."]
    histogram: Annotated[Sequence[AgeClass], "Failures and empirical hazard in each class."]


DescribeCase = Case[DescribeSpec, Description]


def _moments(times: Floats, counts: Floats) -> list[float]:
    """Mean, deviation, skewness and excess kurtosis; NaN where there are too few times."""
    n, mean = counts.sum(), np.average(times, weights=counts)
    with np.errstate(all="ignore"):
        std = np.sqrt(counts @ (times - mean) ** 2 / (n - 1))
        z = (times - mean) / std if np.ptp(times) else times * np.nan
        skewness = n / ((n - 1) * (n - 2)) * (counts @ z**3) if n > 2 else np.nan
        fourth = n * (n + 1) / (n - 1) * (counts @ z**4) - 3 * (n - 1) ** 2
        kurtosis = fourth / ((n - 2) * (n - 3)) if n > 3 else np.nan
    return [float(each) for each in (mean, std, skewness, kurtosis)]


def _percentile(times: Floats, counts: Floats, share: float) -> float:
    ranks = np.cumsum(counts)
    whole, part = divmod(min(max(share * (ranks[-1] + 1), 1), ranks[-1]), 1)
    below, above = times[np.searchsorted(ranks, [whole, min(whole + 1, ranks[-1])])]
    return float(below + part * (above - below))


def _classes(data: LifeData, times: Floats, counts: Floats, classes: int) -> list[AgeClass]:
    edges = np.linspace(times[0] if times[0] < times[-1] else 0, times[-1], classes + 1)
    found = []
    for start, end, failures in zip(
        edges, edges[1:], np.histogram(times, edges, weights=counts)[0], strict=False
    ):
        exposure = data.count @ (data.lower.clip(start, end) - data.entry.clip(start, end))
        hazard = float(failures / exposure) if exposure else np.nan
        found.append(AgeClass(float(start), float(end), round(failures), hazard))
    return found


def run(spec: DescribeSpec, context: Context) -> Description:
    data = context.get(spec.data)
    times, cell = np.unique(data.lower[data.exact], return_inverse=True)
    if not times.size:
        raise NotEstimable("no_failures", "There is no exact failure time. Use kaplan_meier.")
    counts = np.bincount(cell, data.count[data.exact]).astype(np.float64)
    size = round(counts.sum())
    if not data.exact.all() or data.entry.any():
        context.caution(
            "censored_data",
            "These statistics describe the exact failure times alone. With suspensions, intervals "
            "or late entry they are no estimates of life: use fit or kaplan_meier for those.",
        )
    mean, std, skewness, kurtosis = _moments(times, counts)
    percentiles = {str(each): _percentile(times, counts, each / 100) for each in _PERCENTILES}
    classes = int(1 + 3.3 * np.log10(size))
    return Description(
        count=size,
        suspensions=data.suspensions,
        mean=mean,
        std=std,
        variance=std * std,
        standard_error=std / size**0.5,
        coefficient_of_variation=std / mean if mean else np.nan,
        skewness=skewness,
        excess_kurtosis=kurtosis,
        minimum=float(times[0]),
        median=percentiles["50"],
        maximum=float(times[-1]),
        range=float(np.ptp(times)),
        percentiles=percentiles,
        histogram_classes=classes,
        histogram=_classes(data, times, counts, classes),
    )


def _panels(case: DescribeCase, units: Units, title: str) -> Iterator[Panel]:
    classes = case.values.histogram
    middles = [(each.start + each.end) / 2 for each in classes]
    width, across = 0.97 * (classes[0].end - classes[0].start), Axis(f"Time ({units.time_unit})")
    for label, heights in (
        ("Number", [each.failures for each in classes]),
        (f"Hazard (per {units.singular})", [each.hazard for each in classes]),
    ):
        yield Panel(across, Axis(label, lower=0), [Bars(middles, heights, width, case.name)], title)


def _percentile_cell(share: int, case: DescribeCase) -> str:
    return number(case.values.percentiles[str(share)])


def present(cases: Sequence[DescribeCase], units: Units) -> Iterator[Block]:
    unit = f"({units.time_unit})"
    columns = {
        "Times": lambda case: number(case.values.count),
        f"Mean {unit}": lambda case: number(case.values.mean),
        f"Standard deviation {unit}": lambda case: number(case.values.std),
        f"Median {unit}": lambda case: number(case.values.median),
        f"Shortest {unit}": lambda case: number(case.values.minimum),
        f"Longest {unit}": lambda case: number(case.values.maximum),
        "Skewness": lambda case: number(case.values.skewness),
    }
    if in_detail(cases):
        columns |= {
            "Excess kurtosis": lambda case: number(case.values.excess_kurtosis),
            "Coefficient of variation": lambda case: number(case.values.coefficient_of_variation),
            f"Standard error of the mean {unit}": lambda case: number(case.values.standard_error),
            f"Variance ({units.time_unit} squared)": lambda case: number(case.values.variance),
            f"Range {unit}": lambda case: number(case.values.range),
        }
        for share in (each for each in _PERCENTILES if each != 50):
            columns[f"{share}th percentile {unit}"] = partial(_percentile_cell, share)
    yield case_table("Descriptive statistics", cases, columns)
    if in_detail(cases):
        panels = [p for c in cases for p in _panels(c, units, c.name if len(cases) > 1 else "")]
        yield Figure("Histogram with Sturges' classes, and the empirical hazard in each", panels)


def conclude(cases: Sequence[DescribeCase], units: Units) -> Iterator[str]:
    return case_sentences(
        cases,
        lambda case: (
            f"the mean of {counted(case.values.count, 'recorded time')} is "
            f"{units.time(case.values.mean)}, and the median {units.time(case.values.median)}"
        ),
    )


KIND = Kind(
    title="Description of the times",
    question="What do the recorded times look like, before any distribution is chosen?",
    role=Role.CHECK,
    spec=DescribeSpec,
    values=Description,
    run=run,
    present=present,
    conclude=conclude,
    method=Method(
        "Sample moments of the n exact times, with the usual small-sample adjustments. The "
        "histogram has K classes of equal width. A class's hazard is its failures over the time "
        "that all units, suspended ones too, spent in it.",
        formulas=[r"K = \lfloor 1 + 3.3 \log_{10} n \rfloor"],
        sources=[sources.STURGES, sources.OZOR],
    ),
)
