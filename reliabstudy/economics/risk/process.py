"""The failure process of a step's units: its fields, and the doubts that all such steps share."""

from typing import cast

import numpy as np
from pydantic import Field

from reliabstudy.economics.cohorts import by_unit
from reliabstudy.economics.life_model import (
    DrawCount,
    Model,
    caution_extrapolation,
    check_survivable,
)
from reliabstudy.plugin import (
    Context,
    Costs,
    Fleet,
    LifeModel,
    Option,
    Options,
    Spec,
    counted,
    rough,
)
from reliabstudy.stats.risk.failure_process import AfterFailure, FailureProcess
from reliabstudy.stats.risk.fleet_process import Cohort, FleetProcess
from reliabstudy.stats.risk.survivors import Survivors

_REPEATS_MATTER = 0.1


class ProcessSpec(Spec):
    model: Model
    after_failure: AfterFailure = Field(
        "removal",
        description="What a failure does to the unit. removal: it fails no more. renewal: it is "
        "made as new. minimal: it is repaired, and its age runs on.",
    )
    draws: DrawCount = 1000


def fleet_process(
    spec: ProcessSpec,
    context: Context,
    units: Survivors,
    horizon: float,
    what: str,
    fleet: Fleet | None = None,
) -> FleetProcess:
    """The process of these units under the `after_failure` and the `draws` of a spec.

    Given their `fleet`, each unit has the model of its own covariates.
    """
    model = context.get(spec.model)
    parts = [(model, units)]
    if fleet:
        parts = [
            (own, Survivors.of(fleet.age[rows], fleet.count[rows]))
            for own, rows in by_unit(context, model, fleet)
        ]
    own, ages = max(parts, key=lambda part: float(part[0].cumulative_hazard(part[1].age[-1])))
    check_survivable(context, own, float(ages.age[-1]))
    caution_extrapolation(context, own, float(ages.age[-1]) + horizon, what)
    process = FleetProcess(
        [Cohort(*part, context.draws(part[0], spec.draws)) for part in parts], spec.after_failure
    )
    if spec.after_failure == "renewal" and model.meaning.after_failure in ("minimal", "mixed"):
        context.caution(
            "minimal_repair",
            "This step takes each failure as a renewal, but the model's definition does not. Set "
            "after_failure: minimal, unless the repairs are to change.",
            leading=True,
        )
    if "after_failure" not in spec.model_fields_set and not getattr(spec, "limit", None):
        _caution_on_repeats(context, model, units.pooled(), horizon)
    return process


def _caution_on_repeats(
    context: Context, model: LifeModel, units: Survivors, horizon: float
) -> None:
    after: AfterFailure = "minimal" if model.meaning.after_failure == "minimal" else "renewal"
    if after == "renewal" and model.failure_probability(horizon) < _REPEATS_MATTER / 2:
        return
    first, every = (
        float(FailureProcess(model, each).expected(units.age, np.array([horizon]), units.count)[0])
        for each in cast(list[AfterFailure], ["removal", after])
    )
    if every > (1 + _REPEATS_MATTER) * first:
        context.caution(
            "repeat_failures",
            f"Only each unit's first failure counts, which gives {counted(first, 'failure')}. If "
            f"failed units return to service, expect {rough(every)}. Set after_failure: {after} "
            "if they do, or removal if they do not.",
            leading=True,
        )


def running_on(model: LifeModel, horizon: float, failures: float, costs: Costs) -> Options:
    """Doing nothing, with so many discounted failures within a horizon."""
    return Options([Option("run on", [costs.of_failure], [failures])], horizon, model)
