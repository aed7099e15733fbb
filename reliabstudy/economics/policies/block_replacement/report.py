"""How a block replacement reads in the report."""

import math
from collections.abc import Iterator, Sequence

from reliabstudy.economics.policies.advice import (
    NearOptimal,
    at_stake,
    cost_clause,
    near_optimal_note,
    tally,
)
from reliabstudy.economics.policies.block_replacement.fields import BlockReplacementSpec, Values
from reliabstudy.economics.policies.cost_curves import cost_curve_figure
from reliabstudy.economics.prices import cost_basis
from reliabstudy.economics.robustness import robustness
from reliabstudy.plugin import (
    Block,
    Case,
    Table,
    Units,
    case_sentences,
    results_table,
)

Policy = Case[BlockReplacementSpec, Values]


def conclude(cases: Sequence[Policy], units: Units) -> Iterator[str]:
    def say(case: Policy) -> str:
        values = case.values
        clause = f"{values.recommendation}. {cost_clause(values, units)}"
        if math.isinf(values.interval.value):
            clause = f"{values.recommendation}, since no fixed interval pays"
        if values.current_cost_rate is not None:
            current = units.stated(case.spec.current_interval)
            clause += (
                f"; the present interval of {current} costs "
                f"{units.money_rate(values.current_cost_rate)}"
            )
        return clause

    def advise(near: NearOptimal) -> str:
        return (
            "run to failure" if math.isinf(near.upper) else f"replace every {near.in_words(units)}"
        )

    yield from tally(cases, lambda case: math.isfinite(case.values.interval.value))
    yield from case_sentences(cases, say, at_stake)
    yield from robustness(cases, advise)


def headline(cases: Sequence[Policy], units: Units) -> Table:
    prices = cost_basis([case.values.costs for case in cases], ("planned", "unplanned"), units)
    note = f"{near_optimal_note(cases)} {prices}"
    return results_table("Replacement at fixed intervals, for one unit", cases, note)


def present(cases: Sequence[Policy], units: Units) -> Iterator[Block]:
    yield headline(cases, units)
    curves = [(case.name, case.values.curve) for case in cases]
    yield cost_curve_figure("Cost against the replacement interval", "Interval", curves, units)
