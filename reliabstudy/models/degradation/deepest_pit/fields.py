"""The fields and the results of a deepest pit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from reliabstudy.models.degradation.columns import MeasuredSpec, NumberOrWords
from reliabstudy.plugin import (
    Estimate,
    Floats,
    Internal,
    LifeModel,
    OneOrMore,
    Output,
    Positive,
    Shown,
    Spec,
    as_stated,
    p_value,
    percent,
    rough,
)


class Growth(Spec):
    """Every pit deepens at one `rate`, or in step with a power of the `age`."""

    rate: Positive | None = Field(None, description="The depth that each pit gains per time unit.")
    age: Positive | None = Field(None, description="Or the time in service at the inspection.")
    exponent: Positive = Field(1, le=5, description="Depth goes with this power of that time.")

    @model_validator(mode="after")
    def _is_one_law(self) -> Self:
        if (self.rate is None) == (self.age is None) or (self.rate and self.exponent != 1):
            raise ValueError("give either rate, or age with any exponent")
        return self

    def depth_today(self, depth: float, time: float) -> float:
        """That of a pit which will have this depth after this time."""
        if self.age:
            return float(depth * (self.age / (self.age + time)) ** self.exponent)
        return depth - (self.rate or 0) * time


class PitSpec(MeasuredSpec):
    population: NumberOrWords | None = Field(
        None, description="All the tubes, those inspected included; or a column with that number."
    )
    limit: NumberOrWords | None = Field(
        None, description="The greatest depth allowed, or a column."
    )
    detection_limit: Positive | None = Field(
        None, description="Shallower readings, and ND, are known only to lie below this."
    )
    growth: Growth | None = Field(None, description="How the pits deepen from now on.")
    at: Annotated[tuple[Positive, ...], OneOrMore] = Field(
        (), max_length=20, description="Times from the inspection at which to count the tubes."
    )

    @model_validator(mode="after")
    def _has_what_it_needs(self) -> Self:
        if self.limit is not None and self.population is None:
            raise ValueError("a limit is for all the tubes; add population")
        if self.growth and self.limit is None:
            raise ValueError("growth says when a limit is passed; add limit")
        if self.at and not self.growth:
            raise ValueError("later times need a rule for the pits' growth; add growth")
        return self


@dataclass(frozen=True)
class Parameters:
    location: Annotated[Estimate, "The likeliest depth of a tube's deepest pit."]
    scale: Annotated[Estimate, "The scatter of that depth."]


@dataclass(frozen=True)
class Later:
    time: Annotated[float, Shown("Time from the inspection ({time})", as_stated)]
    chance: Annotated[float, Shown("Chance that any is past the limit", percent)]
    tubes: Annotated[Estimate, Shown("Tubes past it", rough)]


@dataclass(frozen=True)
class Gain:
    inspected: Annotated[int, Shown("Tubes inspected")]
    upper: Annotated[float, Shown("Upper bound for the rest", rough)]
    chance: Annotated[float | None, Shown("Chance of one past the limit", percent)]


@dataclass(frozen=True, kw_only=True)
class Values:
    inspected: Annotated[int, "The tubes that were read.", Shown("Inspected")]
    population: Annotated[int, "All the tubes.", Shown("Of")]
    censored: Annotated[int, "Those below the detection limit.", Shown("Below detection")]
    deepest_seen: Annotated[float, "The deepest reading.", Shown("Deepest seen")]
    parameters: Annotated[Parameters, "Of the Gumbel distribution."]
    deepest: Annotated[
        Estimate | None,
        "The deepest pit in the other tubes: its median, and a prediction interval.",
        Shown("Deepest in the rest", rough),
    ]
    limit: Annotated[float | None, "The greatest depth allowed.", Shown("Limit")]
    seen_beyond: Annotated[Sequence[str], "The inspected tubes that are at or past it."]
    chance: Annotated[
        float | None,
        "That one of the others is past it.",
        Shown("Chance that one is past it", percent),
    ]
    tubes_beyond: Annotated[
        Estimate | None, "How many of them are.", Shown("Tubes past it, in the rest", rough)
    ]
    time_to_limit: Annotated[
        Estimate | None,
        "From the inspection until the first further tube passes it.",
        Shown("Time to the limit ({time})", rough),
    ]
    at: Annotated[Sequence[Later], "The further tubes past the limit at each time, seen or not."]
    fit_p_value: Annotated[
        float, "Of the straightness of the Gumbel plot.", Shown("p-value of the fit", p_value)
    ]
    more_tubes: Annotated[Sequence[Gain], "The bound from larger samples with the same estimates."]
    model: Output[LifeModel | None]
    depths: Internal[Floats]
    unit: Internal[str]
