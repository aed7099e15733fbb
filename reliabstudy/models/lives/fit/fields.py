"""The fields and the results of a fit."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reliabstudy.models.lives.fitting import FittedLives, FittingSpec
from reliabstudy.models.lives.readings import LivesSpec
from reliabstudy.plugin import Case, Output
from reliabstudy.stats.lives.fitting.families import Distribution
from reliabstudy.stats.lives.fitting.fitted_model import FittedModel


class FitSpec(LivesSpec, FittingSpec):
    distribution: Distribution = Field("weibull", description="The family to fit.")
    method: Literal["mle", "rrx", "rry"] = Field(
        "mle", description="Maximum likelihood, or rank regression of age (x) or probability (y)."
    )
    bias_correction: Literal["none", "simulated", "king"] = Field(
        "none",
        description="For the Weibull shape by mle. simulated: as likely too high as too low, under "
        "the data's own censoring. king: three quarters of it, with fewer than ten failures.",
    )

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        if self.method != "mle" and self.distribution in ("gamma", "weibull_3p"):
            raise ValueError(f"{self.distribution} has no probability paper; use method: mle")
        if self.bias_correction != "none" and (self.distribution, self.method) != (
            "weibull",
            "mle",
        ):
            raise ValueError("bias_correction is for a weibull fitted by mle; remove it")
        if self.distribution == "weibull_3p" and self.bounds == "fisher":
            raise ValueError("Fisher bounds do not hold for a threshold; use bounds: likelihood")
        return self


@dataclass(frozen=True)
class Fit(FittedLives):
    distribution: Annotated[str, "The family fitted."]
    method: Annotated[str, "mle, rrx or rry."]
    r_squared: Annotated[float | None, "For rank regression, the squared correlation on paper."]
    shape_factor: Annotated[float | None, "What a bias correction multiplied the shape by."]
    model: Output[FittedModel]


FitCase = Case[FitSpec, Fit]
