"""How a system reads in the report."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliabstudy.economics.systems.downtime import downtime_clause, share
from reliabstudy.economics.systems.system.fields import SystemSpec, Values
from reliabstudy.plugin import (
    FIGURE_SERIES,
    Axis,
    Bars,
    Block,
    Case,
    Figure,
    Line,
    Mark,
    Panel,
    Spans,
    Table,
    Text,
    Units,
    bounded,
    capital,
    case_records,
    case_rows,
    number,
    percent,
    results_table,
    rough,
)

System = Case[SystemSpec, Values]


def finding(case: System) -> str:
    values = case.values
    if values.availability:
        clause = f"the system is available {bounded(values.availability, share)} of the time"
        clause += downtime_clause(
            values.downtime_per_year, values.downtime_cost_per_year, case.units
        )
    elif values.at:
        chance, time = values.at[0].failure_probability, case.units.stated(values.at[0].time)
        clause = f"the system fails within {time} with probability {bounded(chance, rough)}"
    else:
        clause = f"the system's mean life is {bounded(values.mean, case.units.time)}"
    if len(values.most_important) == 1 < len(values.blocks):
        (name,) = values.most_important
        removed = percent(values.blocks[name].importance)
        clause += f"; {name} matters most, with {removed} of {values.risk}"
    return clause


def conclude(cases: Sequence[System], units: Units) -> Iterator[str]:
    priced = [(c.values.downtime_cost_per_year, c.name) for c in cases]
    costs = sorted((cost.value, name) for cost, name in priced if cost)
    if len(costs) > 1 and costs[-1][0] > costs[0][0]:
        yield (
            f"Downtime costs {units.money(costs[-1][0] - costs[0][0])} a year less for "
            f"{costs[0][1]} than for {costs[-1][1]}, if units fail and are repaired independently."
        )


def headline(cases: Sequence[System], units: Units) -> Table | Figure:
    """Layouts are compared by what their downtime costs."""
    costs = [cost for case in cases if (cost := case.values.downtime_cost_per_year)]
    if not 1 < len(costs) == len(cases) <= FIGURE_SERIES:
        return results_table("The system", cases)
    rows, ends = range(len(costs)), np.array([(each.lower, each.upper) for each in costs], float).T
    marks: list[Mark] = [
        Bars(rows, [each.value for each in costs], 0.6, "cost", True),
        Spans(rows, ends[0], ends[1]),
    ]
    x = Axis(f"Cost of downtime ({units.money_unit} a year)", lower=0)
    panel = Panel(x, Axis("", categories=[case.name for case in cases]), marks)
    return Figure("What downtime costs. The lines show the doubt about lives and repairs", [panel])


def present(cases: Sequence[System], units: Units) -> Iterator[Block]:
    yield results_table("The system", cases)
    yield Text(
        "Units are taken to fail and to be repaired independently. A shared supply, crew or cause "
        "of failure makes redundancy worth less than is shown here.",
        "note",
    )
    if len(cases) > FIGURE_SERIES:
        return
    layouts = [case for case in cases if case.spec.structure.members]
    if layouts and len({case.values.layout for case in cases}) == 1:
        yield Text(f"The system needs {layouts[0].values.layout}.")
    else:
        yield from (
            Text(capital(f"{case.name}: the system needs {case.values.layout}."), "bullet")
            for case in layouts
        )
    yield case_records("System reliability with no repairs", cases, lambda case: case.values.at)
    yield case_rows(
        "Which units matter most",
        cases,
        ["Unit", "Copies", "Removed if it never failed"],
        lambda case: (
            [name, number(block.count), f"{percent(block.importance)} of {case.values.risk}"]
            for name, block in case.values.blocks.items()
            if len(case.values.blocks) > 1
        ),
        "Shares need not add up to 100%.",
    )
    asked = max((time for case in cases for time in case.spec.at), default=np.inf)
    ends = np.minimum([case.values.model.quantile(0.95) for case in cases], 5 * asked)
    ages = np.linspace(0, ends[np.isfinite(ends)].max(initial=0) or 1, 201)
    lines = [Line(ages, case.values.model.survival(ages), case.name) for case in cases]
    x = Axis(f"Time from new ({units.time_unit})", lower=0)
    y = Axis("Reliability", upper=1, percent=True)
    yield Figure("System reliability with no repairs", [Panel(x, y, lines)])
