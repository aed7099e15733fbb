"""How a block replacement reads in the report."""

import math
from collections.abc import Iterator, Sequence

from reliabstudy.economics.policies.advice import (
    cost_clause,
    replacement_note,
)
from reliabstudy.economics.policies.block_replacement.fields import BlockReplacementSpec, Values
from reliabstudy.economics.policies.cost_curves import cost_curve_figure
from reliabstudy.economics.policies.page_one import replacement_advice
from reliabstudy.plugin import (
    Advice,
    Block,
    Case,
    Scope,
    Table,
    Units,
    results_table,
)

Policy = Case[BlockReplacementSpec, Values]


def finding(case: Policy) -> str:
    values = case.values
    clause = f"{values.recommendation}. {cost_clause(values, case.units)}"
    if math.isinf(values.interval.value):
        clause = f"{values.recommendation}, since no fixed interval pays"
    if values.current_cost_rate is not None:
        current = case.units.stated(case.spec.current_interval)
        clause += (
            f"; the present interval of {current} costs "
            f"{case.units.money_rate(values.current_cost_rate)}"
        )
    return clause


def headline(cases: Sequence[Policy], units: Units) -> Table:
    note = replacement_note(cases)
    return results_table("Replacement at fixed intervals, for one unit", cases, note)


def present(cases: Sequence[Policy], units: Units) -> Iterator[Block]:
    yield headline(cases, units)
    yield cost_curve_figure("Cost against the replacement interval", "Interval", cases)


def advise(case: Policy, scope: Scope) -> Advice:
    found, current = case.values, case.spec.current_interval
    present = None
    if current and found.current_cost_rate is not None:
        present = (
            f"The present interval of {case.units.natural(current)} costs",
            found.current_cost_rate,
        )
    return replacement_advice(found, scope, "all units every", present)
