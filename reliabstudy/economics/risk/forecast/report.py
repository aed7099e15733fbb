"""How a forecast reads in the report."""

import math
from collections.abc import Iterator, Sequence

from reliabstudy.economics.prices import cost_basis
from reliabstudy.economics.risk.forecast.fields import ForecastSpec, Period, Values
from reliabstudy.plugin import (
    DETAILED_CASES,
    FIGURE_SERIES,
    Axis,
    Band,
    Block,
    Case,
    Estimate,
    Figure,
    Line,
    Mark,
    Panel,
    Rule,
    Table,
    Units,
    bounded,
    case_rows,
    confidence_level,
    counted,
    interval,
    number,
    percent,
    results_table,
    rough,
)

Forecast = Case[ForecastSpec, Values]


def finding(case: Forecast) -> str:
    first, limit, units = case.values.periods[0], case.values.time_to_limit, case.units
    clause = (
        f"expect {counted(first.expected.value, 'failure')} in the next {units.span(first.end)} "
        f"({percent(case.context.confidence)} interval {interval(first.expected)})"
    )
    if first.cost:
        clause += f", costing {units.money(first.cost.value)}"
    if case.values.periods[1:] and not limit:
        end = units.stated(case.values.periods[-1].end)
        clause += f"; within {end}, expect {bounded(case.values.total, rough)}"
    if limit and math.isfinite(limit.value):
        when = f"in {units.time(limit.value)}" if limit.value else "already"
        clause += f"; the limit of {case.spec.limit:,} is reached {when}"
    return clause


def headline(cases: Sequence[Forecast], units: Units) -> Figure:
    shown = cases[:FIGURE_SERIES]
    marks: list[Mark] = []
    for case in shown:
        times = [0.0, *(period.end for period in case.values.periods)]
        totals = [Estimate(0, 0, 0), *(period.cumulative for period in case.values.periods)]
        if len(shown) <= DETAILED_CASES:
            lower, upper = [t.lower or 0 for t in totals], [t.upper or 0 for t in totals]
            marks.append(Band(times, lower, upper, case.name))
        marks.append(Line(case.values.curve[0], case.values.curve[1], case.name))
    top, allowances = None, {case.values.allowance for case in shown}
    highest = max(case.values.total.upper or 0 for case in shown)
    if len(allowances) == 1 and (allowance := allowances.pop()) and 0 < allowance < 3 * highest:
        marks.append(Rule("y", allowance, "Limit"))
        top = 1.5 * allowance if highest > 1.5 * allowance else None
    caption = "Expected failures from today"
    if len(shown) <= DETAILED_CASES:
        caption += f", with {confidence_level(cases)} prediction intervals"
    elif len(shown) < len(cases):
        caption += f", for the {len(shown)} highest of {len(cases):,} cases"
    x = Axis(f"Time from today ({units.time_unit})", lower=0)
    return Figure(caption, [Panel(x, Axis("Cumulative failures", lower=0, upper=top), marks)])


def present(cases: Sequence[Forecast], units: Units) -> Iterator[Block]:
    yield _summary(cases, units)
    if len(cases) <= FIGURE_SERIES:
        yield _periods(cases, units)
        yield _next_failures(cases, units)
    if any(len(case.values.periods) > 1 for case in cases):
        yield headline(cases, units)


def _summary(cases: Sequence[Forecast], units: Units) -> Table:
    note = "They are prediction intervals, for what will be counted."
    if any(case.values.agreement_p_value is not None for case in cases):
        note += " A small p-value says that the model does not fit the failures seen."
    note += " " + cost_basis(cases, ("unplanned",))
    return results_table("Failures to date and to come", cases, note)


def _periods(cases: Sequence[Forecast], units: Units) -> Table:
    rows: dict[tuple[float, float], dict[int, Period]] = {}
    for column, case in enumerate(cases):
        for period in case.values.periods:
            rows.setdefault((period.start, period.end), {})[column] = period
    priced = len(cases) <= DETAILED_CASES and all(case.values.costs for case in cases)

    def cells(period: Period | None) -> list[str]:
        cost = rough(period.cost.value if period and period.cost else None)
        return [bounded(period.expected if period else None, rough), *[cost] * priced]

    header = [f"From today ({units.time_unit})"]
    for case in cases:
        header.append(f"Failures, {case.name}" if case.labels else "Failures")
        header += [f"Cost ({units.money_unit})"] * priced
    return Table(
        "Expected failures in each period",
        header,
        [
            [f"{number(start)} to {number(end)}"]
            + [cell for column in range(len(cases)) for cell in cells(row.get(column))]
            for (start, end), row in sorted(rows.items())
        ],
        f"Brackets hold {confidence_level(cases)} prediction intervals.",
    )


def _next_failures(cases: Sequence[Forecast], units: Units) -> Table:
    return case_rows(
        "The next failures",
        cases,
        [
            "Failure",
            f"Median time from today ({units.time_unit})",
            f"Age of the oldest units then ({units.time_unit})",
        ],
        lambda case: (
            [number(each.number), bounded(each.time, rough), rough(each.oldest_age)]
            for each in case.values.next_failures
        ),
        f"Brackets hold {confidence_level(cases)} prediction intervals.",
    )
