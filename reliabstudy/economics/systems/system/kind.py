"""Reliability and availability of a system, from those of its units."""

import math
from collections.abc import Callable

import numpy as np

from reliabstudy import sources
from reliabstudy.economics.life_model import caution_extrapolation, repairs_minimally
from reliabstudy.economics.systems.downtime import means_with_draws, yearly_downtime
from reliabstudy.economics.systems.system.fields import AtTime, Importance, SystemSpec, Values
from reliabstudy.economics.systems.system.report import (
    conclude,
    finding,
    headline,
    present,
)
from reliabstudy.economics.systems.system.structure import build, in_words
from reliabstudy.plugin import (
    Context,
    Costs,
    Floats,
    Kind,
    LifeModel,
    Method,
    Option,
    Options,
    Price,
    Role,
    invalid_field,
    listed,
)
from reliabstudy.stats.estimate import with_bounds
from reliabstudy.stats.lives.life_model import mean_duration
from reliabstudy.stats.policies.discounting import annuity
from reliabstudy.stats.systems.block_diagram import (
    Condition,
    Group,
    SystemLife,
    chances_down,
    long_run,
    repaired,
    unrepaired,
)

_RANKED_AT = 0.1


def run(spec: SystemSpec, context: Context) -> Values:
    diagram = build(spec.structure, context)
    model, level = SystemLife(diagram), context.confidence
    draws = context.draws(model, spec.draws)
    drawn = draws.failure_probability(spec.at).T if draws else [None] * len(spec.at)
    chances = zip(model.failure_probability(spec.at), drawn, strict=True)
    failing = [with_bounds(chance, sample, level) for chance, sample in chances]
    caution_extrapolation(context, model, max(spec.at, default=0), "The system's reliability")
    availability = uptime = outage = downtime = cost = options = None
    if _is_repaired(spec, diagram):
        means = _means(diagram, spec, context)
        condition = repaired(lambda each: means(each)[:1])
        down, uptime, outage = (
            with_bounds(each[0], each[1:], level) for each in long_run(diagram, means)
        )
        availability = down.complement()
        downtime, cost = yearly_downtime(context, down, spec.costs, spec.capital_cost is not None)
        if spec.costs:
            failures = sum(
                count * math.exp(np.asarray(condition(unit).flow)[0])
                for unit, count in diagram.units()
            )
            options = _options(spec, context.get(spec.costs), context.name, down.value, failures)
        blocks, risk = _importance(diagram, condition), "the downtime"
    else:
        age = max(spec.at) if spec.at else float(model.quantile(_RANKED_AT))
        blocks = _importance(diagram, unrepaired(age))
        risk = f"the chance of failure by {context.units.time(age)}"
    top = max(block.importance for block in blocks.values())
    return Values(
        mean=with_bounds(mean_duration(model), draws.mean() if draws else None, level),
        at=tuple(
            AtTime(t, each.complement(), each) for t, each in zip(spec.at, failing, strict=True)
        ),
        availability=availability,
        mean_uptime=uptime,
        mean_downtime=outage,
        downtime_per_year=downtime,
        downtime_cost_per_year=cost,
        cost_rate=options.listed[0].cost if options else None,
        blocks=blocks,
        most_important=tuple(
            name for name, block in blocks.items() if block.importance >= top * (1 - 1e-9)
        ),
        model=model,
        options=options,
        layout=in_words(diagram),
        risk=risk,
    )


def _means(
    diagram: Group, spec: SystemSpec, context: Context
) -> Callable[[LifeModel | float], Floats]:
    """The mean of each life and repair time, and then its draws."""
    effect = "Its time between failures is that under the log's overhauls."
    times = {id(each): each for unit, _ in diagram.units() for each in (unit.life, unit.repair)}
    found = {
        key: means_with_draws(context, each, spec.draws, repairs_minimally(context, each, effect))
        for key, each in times.items()
        if isinstance(each, LifeModel)
    }
    return lambda each: found[id(each)] if isinstance(each, LifeModel) else np.array([each])


def _options(spec: SystemSpec, costs: Costs, name: str, down: float, failures: float) -> Options:
    """The system's downtime is priced as such, so a unit's failure costs only its repair."""
    repair = costs.unplanned - costs.unplanned_downtime * costs.downtime_cost
    used = {
        Price("the cost of downtime", costs.downtime_cost, "failure"): down,
        Price("the cost of a repair", repair, "failure"): failures,
    }
    if spec.capital_cost and spec.service_life:
        capital = Price(f"the capital cost of “{name}”", spec.capital_cost, "capital")
        used[capital] = 1 / float(annuity(spec.service_life, costs.discount))
    return Options([Option(name, list(used), list(used.values()))])


def _is_repaired(spec: SystemSpec, diagram: Group) -> bool:
    units = [unit for unit, _ in diagram.units()]
    lacking = [unit.name for unit in units if unit.repair is None]
    if lacking and (spec.costs or len(lacking) < len(units)):
        raise invalid_field(
            "structure",
            f"availability needs every unit's repair; give {listed(lacking)} repair or repair_time",
        )
    return not lacking


def _importance(diagram: Group, condition: Condition) -> dict[str, Importance]:
    risk, *spared = chances_down(diagram, condition).tolist()
    found = {
        unit.name: Importance(count, 1 - left / risk if risk else 0)
        for (unit, count), left in zip(diagram.units(), spared, strict=True)
    }
    return dict(sorted(found.items(), key=lambda item: -round(item[1].importance, 12)))


KIND = Kind(
    title="System",
    question="How reliable is the whole, what is redundancy worth, and which unit matters most?",
    role=Role.RISK,
    spec=SystemSpec,
    values=Values,
    run=run,
    risk=lambda case: -case.values.mean.value,
    present=present,
    finding=finding,
    conclude=conclude,
    headline=headline,
    method=Method(
        "Each unit works with a chance p: its survival for the system's reliability, or its mean "
        "life over its mean life and repair time for the availability. A k-out-of-n group works "
        "with the summed chance of all states in which at least k members do. A unit's importance "
        "is the share of the system's unavailability, or else of its chance of failure, that "
        "would go if the unit never failed. Bounds are percentiles over draws of the parameters; "
        "units that share an estimate share its draw, at any depth. Draws that join several "
        "estimates are centred, since the skew of each would add up. The cost rate adds downtime, "
        "repairs, and the capital cost spread as an annuity over the service life.",
        formulas=[r"p_{series} = \prod_i p_i \qquad p_{parallel} = 1 - \prod_i (1 - p_i)"],
        assumptions=[
            "Units fail and are repaired independently: no common cause, shared load or queue.",
            "Redundant units all run, and units keep ageing while the system is down.",
            "Reliability and mean life count from new, with no repair of a failed unit.",
        ],
        sources=[sources.BARLOW_1975],
    ),
)
