"""The age at which planned replacement costs least."""

import math
from dataclasses import dataclass

import numpy as np

from reliabstudy import sources
from reliabstudy.economics._cost_curves import CostCurve
from reliabstudy.economics._costs import Costs
from reliabstudy.economics._fleet import take_fleet
from reliabstudy.economics._model import caution_extrapolation, take_draws, take_model
from reliabstudy.economics._policy import (
    NEGLIGIBLE_SAVING,
    NearOptimal,
    caution_free_failures,
    caution_negligible_saving,
    replacement_costs,
)
from reliabstudy.economics._pricing import FAILURE, PLANNED, Outlay, Timed
from reliabstudy.economics.age_replacement.fields import AgeReplacementSpec, Due, Overdue, Values
from reliabstudy.economics.age_replacement.report import advice, conclude, headline, present
from reliabstudy.plugin import (
    Context,
    Fleet,
    Floats,
    Kind,
    Method,
    Role,
    Units,
)
from reliabstudy.stats.estimate import with_bounds
from reliabstudy.stats.policies.age_policy import AgePolicy, Limits


@dataclass(frozen=True, eq=False)
class AgePricing(Timed):
    costs: Costs
    limits: Limits
    per_time = True

    def allowed(self, times: Floats) -> Floats:
        ages = self.limits.candidates(times, most=0)
        return np.asarray(ages[(ages >= times[0]) & (ages <= times[-1])])

    def name(self, at: float, units: Units) -> str:
        return advice(at, units, bool(self.limits.probability))

    def outlay(self, at: float, horizon: float) -> Outlay:
        costs = self.costs
        policy = AgePolicy(self.model, costs.planned, costs.unplanned, costs.discount)
        if at <= 0 or not self.limits.tolerates(self.model.failure_probability(at)):
            events = np.empty((0, 2))
        elif math.isinf(at):
            events = np.array([[0, policy.failure_rate_unattended()]])
        else:
            events = policy.event_rates(np.array([at]))
        return Outlay([PLANNED, FAILURE], policy.prices, events)


def run(spec: AgeReplacementSpec, context: Context) -> Values:
    model = take_model(context, spec.model)
    costs = replacement_costs(context, spec.costs)
    policy = AgePolicy(model, costs.planned, costs.unplanned, costs.discount)
    limits = Limits(spec.turnaround_interval, spec.turnarounds, spec.max_failure_probability)
    best, unattended = policy.best(limits, spec.cost_tolerance), policy.run_to_failure()
    replaces = math.isfinite(best.time)
    saving = 1 - best.cost / unattended if unattended else (-math.inf if replaces else 0.0)
    caution_extrapolation(context, model, best.time, "The best age")
    caution_negligible_saving(context, saving)
    caution_free_failures(context, unattended)
    draws = take_draws(context, model, spec.draws)
    spread = policy.spread(draws, limits, best.time) if draws else None
    beats = spread.beats_run_to_failure if spread and replaces else None
    if beats is not None and beats < 0.5 and saving > 0:
        context.caution(
            "advice_in_doubt",
            "Replacement pays at the model's estimate, but under most models that the data allow, "
            "running to failure is cheaper. Take the advice as insurance, not as a likely saving.",
        )
    fleet = take_fleet(context, spec.fleet) if spec.fleet else None
    units = round(float(fleet.count.sum())) if fleet else 0
    level, near = context.confidence, NearOptimal.around(best)
    failing = float(model.failure_probability(best.time)) if replaces else 1.0
    return Values(
        policy="replace" if replaces else "run_to_failure",
        recommendation=advice(best.time, context.units, bool(spec.max_failure_probability)),
        age=with_bounds(best.time, spread.best_age if spread else None, level),
        near_optimal=near,
        due_in=None if spec.current_age is None or not replaces else best.time - spec.current_age,
        cost_rate=with_bounds(best.cost, spread.cost_rate if spread else None, level),
        failure_probability=with_bounds(
            failing, spread.failure_probability if spread and replaces else None, level
        ),
        run_to_failure_cost_rate=with_bounds(
            unattended, spread.run_to_failure if spread else None, level
        ),
        saving=saving,
        probability_beats_run_to_failure=beats,
        probability_worthwhile=float(np.mean(spread.saving >= NEGLIGIBLE_SAVING))
        if spread
        else None,
        overdue=_overdue(fleet, best.time) if fleet else (),
        due=_due(fleet, best.time) if fleet and replaces else (),
        fleet_saving_rate=units * (unattended - best.cost) if fleet else None,
        pricing=AgePricing(model, best.time, near, costs, limits),
        fleet=fleet,
        costs=costs,
        curve=CostCurve.around(policy.cost_rate, best, unattended, model),
    )


def _overdue(fleet: Fleet, age: float) -> list[Overdue]:
    units = zip(fleet.assets.texts(), fleet.age.tolist(), fleet.count.tolist(), strict=True)
    late = [Overdue(asset, own, round(count)) for asset, own, count in units if own >= age]
    return sorted(late, key=lambda each: (-each.age, each.asset))


def _due(fleet: Fleet, age: float) -> list[Due]:
    if (calendar := fleet.calendar) is None:
        return []
    found = []
    for row, (asset, own) in enumerate(zip(fleet.assets.texts(), fleet.age.tolist(), strict=True)):
        if own < age:
            date = calendar.due(row, age - own)
            found.append(Due(asset, own, age - own, date.isoformat() if date else None))
    return sorted(found, key=lambda each: (each.date is None, each.date, each.asset))


KIND = Kind(
    title="Replacement age",
    question="At what age does planned replacement cost least, and does it pay at all?",
    role=Role.POLICY,
    spec=AgeReplacementSpec,
    values=Values,
    run=run,
    present=present,
    conclude=conclude,
    headline=headline,
    method=Method(
        "A part is replaced at age T for the planned cost p, or at failure for the unplanned cost "
        "u. With survival R, density f and continuous discount rate δ, the long-run cost per "
        "time unit is C(T). Its global minimum over the allowed ages is set against running to "
        "failure. Intervals solve the problem anew for each drawn model.",
        formulas=[
            r"C(T)=\frac{p\,e^{-\delta T}R(T)+u\int_0^T e^{-\delta t}f(t)\,dt}"
            r"{\int_0^T e^{-\delta t}R(t)\,dt}"
        ],
        assumptions=[
            "Every replacement makes the part as good as new, and the policy goes on for ever.",
            "Downtime enters as a cost; the rate is per time unit in service.",
            "Turnarounds are counted from the part's last replacement.",
        ],
        sources=[sources.BARLOW_1965],
    ),
)
