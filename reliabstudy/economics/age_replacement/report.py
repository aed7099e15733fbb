"""How an age replacement reads in the report."""

import math
from collections.abc import Iterator, Sequence

from reliabstudy.economics._cost_curves import cost_curve_figure
from reliabstudy.economics._costs import cost_basis
from reliabstudy.economics._policy import (
    NearOptimal,
    at_stake,
    latest_time,
    near_optimal_note,
    rounded_down,
    tally,
    time_or_never,
)
from reliabstudy.economics._robustness import robustness
from reliabstudy.economics._tables import Quantities, estimate_table
from reliabstudy.economics.age_replacement.fields import AgeReplacementSpec, Values
from reliabstudy.plugin import (
    Block,
    Case,
    Figure,
    Fleet,
    Units,
    case_rows,
    case_sentences,
    counted,
    listed,
    number,
    percent,
    rough,
    worst_first,
)

Policy = Case[AgeReplacementSpec, Values]

_NAMED = 3


def advice(age: float, units: Units, limited: bool) -> str:
    if math.isinf(age):
        return "run to failure"
    return f"replace at {units.time(rounded_down(age) if limited else age)}"


def conclude(cases: Sequence[Policy], units: Units) -> Iterator[str]:
    def advise(near: NearOptimal) -> str:
        if math.isinf(near.upper):
            return "running to failure costs the least, or nearly"
        return f"replacing at {near.in_words(units)} costs the least, or nearly"

    yield from tally(cases, lambda case: case.values.policy == "replace")
    yield from case_sentences(cases, _clause, at_stake)
    yield from robustness(cases, advise)


def _clause(case: Policy) -> str:
    found, units = case.values, case.context.units
    rate = f"{units.money_rate(found.cost_rate.value)} for each unit"
    if found.policy == "run_to_failure":
        clause = f"run to failure, at {rate}. No allowed replacement age costs less"
        if (chance := found.probability_worthwhile) and chance >= 0.01:
            clause += f" (the probability that one would is {_share(chance)})"
        return clause
    clause = found.recommendation
    if (due := found.due_in) is not None:
        clause = f"keep running, and {clause}" if due > 0 else clause
        clause += f" ({units.time(abs(due))} {'from now' if due >= 0 else 'overdue'})"
    if found.saving < 0:
        clause += " to keep the probability of failure tolerable"
    never = units.money(found.run_to_failure_cost_rate.value)
    clause += f". That costs {rate}, against {never} for running to failure"
    if (chance := found.probability_beats_run_to_failure) is not None:
        clause += f"; the probability that it is the cheaper course is {_share(chance)}"
    return f"{clause}. {_fleet_clause(found, found.fleet, units)}" if found.fleet else clause


def _fleet_clause(found: Values, fleet: Fleet, units: Units) -> str:
    late = sum(each.count for each in found.overdue)
    clause = f"Of {counted(fleet.count.sum(), 'unit')} in service, {late or 'none'}"
    clause += f" {'are' if late > 1 else 'is'} past that age"
    if fleet.named and 0 < len(found.overdue) <= _NAMED:
        clause += f" ({listed([each.asset for each in found.overdue])})"
    if found.saving > 0:
        clause += f"; the policy saves {units.money_rate(found.fleet_saving_rate)} in all"
    return clause


def _share(share: float) -> str:
    """A share of a simulation, which cannot prove certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share, 2)


def headline(cases: Sequence[Policy], units: Units) -> Figure:
    curves = [(case.name, case.values.curve) for case in worst_first(cases, at_stake)]
    return cost_curve_figure(
        "Long-run cost by age of replacement", "Replacement age", curves, units
    )


def present(cases: Sequence[Policy], units: Units) -> Iterator[Block]:
    def if_replaced(found: Values, cell: str | float) -> str | float | None:
        return cell if found.policy == "replace" else None

    cases, time = worst_first(cases, at_stake), units.time_unit
    limited = any(case.spec.max_failure_probability for case in cases)
    rate = f"{units.money_unit} per {units.singular}"
    quantities: Quantities[Values] = {
        f"Best age ({time})": (lambda v: v.age, latest_time if limited else time_or_never),
        f"Near-optimal ages ({time})": (lambda v: if_replaced(v, v.near_optimal.in_words()), str),
        "Failing before then": (lambda v: if_replaced(v, v.failure_probability.value), percent),
        f"Cost ({rate})": (lambda v: v.cost_rate, rough),
        f"Run to failure ({rate})": (lambda v: v.run_to_failure_cost_rate.value, rough),
        "Saving": (lambda v: v.saving, percent),
    }
    prices = cost_basis([case.values.costs for case in cases], ("planned", "unplanned"), units)
    note = f"{near_optimal_note(cases)} {prices}"
    yield estimate_table("Best age for planned replacement, for one unit", cases, quantities, note)
    yield headline(cases, units)
    yield case_rows(
        "Units that are past the best age",
        cases,
        ["Asset", "Units", f"Age ({time})"],
        lambda case: (
            [each.asset, number(each.count), number(each.age)] for each in case.values.overdue
        ),
    )
    yield case_rows(
        "When the other units reach it, at their recent use",
        cases,
        ["Asset", f"Age ({time})", f"Left ({time})", "Due"],
        lambda case: (
            [each.asset, number(each.age), rough(each.due_in), each.date or "not in use"]
            for each in case.values.due
        ),
    )
