"""What the maintenance policies share: their savings, prices and cautions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from reliabstudy.economics.near_optimal import NearOptimal
from reliabstudy.economics.policies.cost_curves import CostCurve
from reliabstudy.economics.policies.options import PolicyOptions
from reliabstudy.economics.prices import cost_basis, take_costs
from reliabstudy.economics.robustness import robustness
from reliabstudy.plugin import (
    SENTENCES,
    Case,
    Context,
    Costs,
    Estimate,
    Floats,
    Internal,
    Output,
    Ref,
    Shown,
    Units,
    bounded,
    counted,
    invalid_field,
    listed,
    percent,
    rough,
)
from reliabstudy.stats.arrays import Flags
from reliabstudy.stats.estimate import with_bounds
from reliabstudy.stats.policies.savings import drawn_saving, failures_to_settle

NEGLIGIBLE_SAVING = 0.01

ONLY_PLANNED_WORK_RENEWS = "So every failure up to the planned work is priced, and the age runs on."

SHOWN_TO_PAY = 0.1
"""Replacement is shown to pay where the chance of a loss is at most this."""

BEYOND_COMPARE = 1000
"""Patching a worn unit for ever costs so much that the figure tells the reader nothing."""


def simulated_share(share: float) -> str:
    """A share of a simulation, which cannot prove certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else percent(share, 2)


@dataclass(frozen=True, kw_only=True)
class Replacement:
    """What replacing by age and by the calendar both give."""

    expected_saving: Annotated[
        Estimate | None,
        "The saving per time unit and unit, averaged over the drawn models, with its interval.",
        Shown("Expected saving ({money} {per})", rough),
    ]
    probability_of_loss: Annotated[
        float | None,
        "Share of drawn models under which the advice costs more than running to failure.",
        Shown("Chance of a loss", simulated_share),
    ]
    failures_to_settle: Annotated[
        int | None, "Where the data do not show that it pays, about how many more failures would."
    ]
    recommendation: Annotated[str, "The advice in a few words."]
    near_optimal: Annotated[
        NearOptimal,
        "The allowed times that cost nearly as little.",
        Shown("Near-optimal ({time})", NearOptimal.in_words),
    ]
    cost_rate: Annotated[
        Estimate,
        "Long-run cost per time unit and unit, as advised.",
        Shown("Cost ({money} {per})", rough),
    ]
    run_to_failure_cost_rate: Annotated[
        Estimate,
        "The same with no planned work, if finite.",
        Shown("Run to failure ({money} {per})", rough, bounds=False),
    ]
    probability_worthwhile: Annotated[
        float | None, "Share of drawn models under which some allowed time pays."
    ]
    pricing: Output[PolicyOptions]
    curve: Internal[CostCurve]


def replacement(
    context: Context,
    options: PolicyOptions,
    advice: str,
    curve: CostCurve,
    drawn: tuple[Floats, Floats] | None,
    worthwhile: Flags | None,
) -> Replacement:
    """`drawn` has each draw's cost rate under the advice, and then under running to failure."""
    best, level, (rates, nevers) = options.best, context.confidence, drawn or (None, None)
    _caution_on_saving(context, best.cost, curve.never)
    saving = loss = more = None
    # Where a limit forces replacement, it is not advised for what it saves.
    if drawn and best.time < math.inf and best.cost < curve.never:
        saving, loss = drawn_saving(*drawn, level)
    if loss and loss > SHOWN_TO_PAY:
        # What a further failure adds to a pooled model cannot be told from a count.
        data = None if options.model.meaning.borrowed else options.model.meaning.data
        more = failures_to_settle(data.failures, loss, SHOWN_TO_PAY) if data else None
        advice = _in_doubt(context, advice, loss, more)
    return Replacement(
        expected_saving=saving,
        probability_of_loss=loss,
        failures_to_settle=more,
        recommendation=advice,
        near_optimal=NearOptimal.around(best),
        cost_rate=with_bounds(best.cost, rates, level),
        run_to_failure_cost_rate=with_bounds(curve.never, nevers, level),
        probability_worthwhile=None if worthwhile is None else float(worthwhile.mean()),
        pricing=options,
        curve=curve,
    )


def _caution_on_saving(context: Context, cost: float, never: float) -> None:
    """Warn where running to failure costs nothing, or the policy saves next to nothing."""
    if not never:
        context.caution(
            "infinite_mean",
            "Under this model failures die out with age, so they cost nothing in the long run, "
            "however many come first. Give a discount rate, or use another model.",
        )
    elif cost < never and (saving := 1 - cost / never) < NEGLIGIBLE_SAVING:
        context.caution(
            "negligible_saving",
            f"Planned replacement saves only {percent(saving, 2)} of the cost of running to "
            "failure, which is less than the error in any cost estimate. Either course will do.",
        )


def _in_doubt(context: Context, advice: str, loss: float, more: int | None) -> str:
    """Warn that the data do not show that it pays, and put what would settle that first."""
    context.caution(
        "advice_in_doubt",
        "The data do not show that replacement pays: the chance that it costs more than running "
        f"to failure is {simulated_share(loss)}. Take it as insurance, not as a saving.",
        leading=True,
    )
    evidence = f"about {counted(more, 'more failure')}" if more else "more failures"
    return (
        f"the data do not show that replacement pays, and it would take {evidence}, or a shape "
        f"known from experience, to settle that. At the estimate, {advice}"
    )


def cost_clause(found: Replacement, units: Units) -> str:
    """What a replacement policy costs and saves."""
    never, cost = found.run_to_failure_cost_rate.value, found.cost_rate.value
    clause = f"That costs {units.money_rate(cost)} for each unit"
    if never < BEYOND_COMPARE * cost:
        clause += f", against {units.money(never)} for running to failure"
        if (saving := found.expected_saving) and math.isfinite(saving.value):
            clause += (
                f". Allowing for the doubt about the life, expect to save "
                f"{bounded(saving, units.money)}; the chance of a loss is "
                f"{simulated_share(found.probability_of_loss or 0)}"
            )
    return clause


def overall(cases: Sequence[Case[Any, Any]], units: Units, verb: str) -> Iterator[str]:
    """How often replacement is advised, and whether one time serves in all cases."""

    def advise(near: NearOptimal, units: Units) -> str:
        course = f"{verb} {near.in_words(units)}" if near.upper < math.inf else "running to failure"
        return f"{course} costs the least, or nearly"

    if len(cases) > SENTENCES:
        advised = sum(case.values.pricing.best.time < math.inf for case in cases)
        yield f"Planned replacement is advised in {advised:,} of {len(cases):,} cases."
    yield from robustness(cases, units, advise)


def at_stake(case: Case[Any, Any]) -> float:
    """What a case's policy saves in each unit of time, against running to failure."""
    return float(case.values.run_to_failure_cost_rate.value - case.values.cost_rate.value)


def replacement_note(cases: Sequence[Case[Any, Any]]) -> str:
    shares = listed(sorted({percent(case.spec.cost_tolerance) for case in cases}), "or")
    prices = cost_basis(cases, ("planned", "unplanned"))
    return f"Near-optimal is at most {shares} dearer than the best. {prices}"


def replacement_costs(context: Context, ref: Ref[Costs], minimal: bool) -> Costs:
    costs = take_costs(context, ref, ("planned", "unplanned"))
    if not (costs.planned and costs.unplanned):
        raise invalid_field("costs", "planned and unplanned must both be above zero; price them")
    if costs.planned >= costs.unplanned and costs.failure_orders and not minimal:
        context.caution(
            "planned_above_unplanned",
            "In the log, planned jobs cost more than failures, and so seem never to pay. If they "
            "are rebuilds and the failures only patches, do not stop them on this evidence. Leave "
            "failure out of the definition's `renewal`.",
            leading=True,
        )
    elif costs.planned >= costs.unplanned and not minimal:
        context.caution(
            "planned_above_unplanned",
            "A planned replacement costs no less than a failure, so it can never pay. Check that "
            "`unplanned` is the whole cost of a failure, its repair and lost production included.",
            leading=True,
        )
    return costs
