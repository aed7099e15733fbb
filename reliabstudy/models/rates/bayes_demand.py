"""The probability of failing on demand, from a prior and the plant's own data."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from scipy import special

from reliabstudy import sources
from reliabstudy.models.rates.updating import Update, UpdateSpec, run_update
from reliabstudy.models.rates.updating_report import Cases, blocks, exhibit, findings
from reliabstudy.plugin import (
    Block,
    Context,
    Estimate,
    Figure,
    Kind,
    Method,
    Role,
    Table,
    Units,
    invalid_field,
)
from reliabstudy.stats.rates.beliefs import BetaBelief

_LABEL = "Failures per demand"


@dataclass(frozen=True)
class Values(Update):
    demands: Annotated[float, "The demands in the data."]
    probability: Annotated[Estimate, "The posterior mean probability, with its interval."]
    equivalent_beta: Annotated[BetaBelief, "Has the posterior's mean and variance."]


def run(spec: UpdateSpec, context: Context) -> Values:
    data = context.get(spec.data)
    if data.demands is None:
        raise invalid_field("data", "these data have no demands. Add them, or use bayes_rate.")
    demands = float(data.demands.sum())
    classical = (
        _clopper_pearson(float(data.failures.sum()), demands, context.confidence)
        if demands
        else None
    )
    update = run_update(spec, context, demands, classical, per_demand=True)
    mean = update.posterior.mean
    weight = mean * (1 - mean) / update.posterior.variance - 1
    beta = BetaBelief(weight * mean, weight * (1 - mean))
    return Values(
        **vars(update), demands=demands, probability=update.estimate, equivalent_beta=beta
    )


def _clopper_pearson(failures: float, demands: float, confidence: float) -> Estimate:
    tail, spared = (1 - confidence) / 2, demands - failures
    lower = float(special.betaincinv(failures, spared + 1, tail)) if failures else 0.0
    upper = float(special.betaincinv(failures + 1, spared, 1 - tail)) if spared else 1.0
    return Estimate(failures / demands, lower, upper)


def conclude(cases: Cases, units: Units) -> Iterator[str]:
    return findings(cases, "probability of failure", "per demand")


def headline(cases: Cases, units: Units) -> Table | Figure:
    return exhibit(cases, _LABEL)


def present(cases: Cases, units: Units) -> Iterator[Block]:
    return blocks(cases, _LABEL, "Demands", per_demand=True)


KIND = Kind(
    title="Bayesian failure on demand",
    question="How likely is it to fail when called on, given generic data and our own?",
    role=Role.ESTIMATE,
    spec=UpdateSpec,
    values=Values,
    run=run,
    present=present,
    conclude=conclude,
    headline=headline,
    method=Method(
        "The prior of the probability q is multiplied by the likelihood of r failures in n "
        "demands. A beta prior gives a beta posterior; jeffreys is Beta(1/2, 1/2). A lognormal "
        "prior is cut off at 1, which lowers its mean, and is updated by quadrature. The value is "
        "the posterior mean, and the interval has equal tails. The classical bounds are Clopper "
        "and Pearson's.",
        formulas=[r"p(q \mid r) \propto q^{r} (1 - q)^{n - r} p(q)"],
        assumptions=["Demands are independent, and each has the same chance of failing."],
        sources=[sources.ATWOOD],
    ),
)
