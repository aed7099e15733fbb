"""The fields and the results of a regression."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reliabstudy.models.inputs import LifeDataSpec
from reliabstudy.models.lives.readings import AtAge, BLife, LivesSpec
from reliabstudy.plugin import Case, Estimate, Internal, Output, Spec, Words
from reliabstudy.stats.estimate import Significance
from reliabstudy.stats.lives.regression.covariates import Form
from reliabstudy.stats.lives.regression.fitted import RegressionModel


class Category(Spec):
    reference: Words = Field(description="The level that the others are compared with.")


class RegressionSpec(LivesSpec, LifeDataSpec):
    distribution: Literal["weibull", "lognormal", "loglogistic", "exponential", "cox"] = Field(
        "weibull", description="The family of the life. cox assumes none, and gives no life model."
    )
    covariates: dict[Words, Form | Category] = Field(
        min_length=1,
        max_length=30,
        description=(
            "Columns of the data, each linear, log, arrhenius (in Celsius) or {reference: LEVEL}."
        ),
    )
    conditions: dict[Words, dict[Words, Words]] = Field(
        default_factory=dict,
        max_length=100,
        description="Named values of all the covariates. Each is a case with its own life model. "
        "Without any, the model is a typical unit's, and a fleet's units get their own.",
    )

    @model_validator(mode="after")
    def _conditions_are_whole(self) -> Self:
        if self.conditions and self.distribution == "cox":
            raise ValueError("cox gives no life; remove conditions, or choose a family")
        for name, values in self.conditions.items():
            if {*map(str.casefold, values)} != {*map(str.casefold, self.covariates)}:
                raise ValueError(
                    f"give the condition '{name}' exactly {', '.join(self.covariates)}"
                )
        return self


@dataclass(frozen=True)
class Effect:
    change: Annotated[str, "What differs, such as '10 °C hotter'."]
    column: str
    ratio: Annotated[Estimate, "Of the lives; under cox, of the hazards."]


@dataclass(frozen=True, kw_only=True)
class Effects:
    distribution: Annotated[str, "The family, or cox."]
    failures: Annotated[int, "The failures used."]
    suspensions: Annotated[int, "The suspensions used."]
    coefficients: Annotated[
        Mapping[str, Estimate],
        "By column, or column=level: on log life, in eV for arrhenius; under cox, on log hazard.",
    ]
    effects: Annotated[Sequence[Effect], "The same as plain ratios."]
    p_values: Annotated[Mapping[str, float], "For each column, of its having no effect."]
    log_likelihood: Annotated[float, "Of the times; under cox, the partial one."]
    bounds: Annotated[str, "The method used: calibrated, likelihood or fisher."]
    proportional_hazards: Annotated[
        Significance | None, "Under cox, the test of that assumption."
    ] = None
    intercept: Annotated[float | None, "The location of log life where all terms are zero."] = None
    sigma: Annotated[
        Estimate | None, "The spread of log life; for the Weibull, 1 over the shape."
    ] = None
    condition: Annotated[Mapping[str, str], "The covariates for which the lives below hold."] = (
        field(default_factory=dict)
    )
    parameters: Annotated[Mapping[str, Estimate], "The distribution's parameters there."] = field(
        default_factory=dict
    )
    mean: Annotated[Estimate | None, "Mean life."] = None
    median: Annotated[Estimate | None, "The age by which half have failed."] = None
    b_lives: Annotated[Sequence[BLife], "The age by which each percentage has failed."] = ()
    at: Annotated[Sequence[AtAge], "Reliability, hazard and mean remaining life at each age."] = ()
    model: Output[RegressionModel | None] = None
    first: Internal[bool] = True
    """Whether this is the first of the conditions, which all share their effects."""


RegressionCase = Case[RegressionSpec, Effects]
