"""The times that cost nearly as little as the best, and how such times are written."""

import math
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from reliabstudy.plugin import Probability, Scope, Units, rough
from reliabstudy.stats.policies.cost_curve import Optimum

Tolerance = Annotated[
    Probability,
    Field(description="A time that costs at most this share more than the best is near-optimal."),
]


@dataclass(frozen=True)
class NearOptimal:
    """The unbroken range of times that cost nearly as little as the best. Never is infinity."""

    lower: float
    upper: float

    @classmethod
    def around(cls, best: Optimum) -> Self:
        return cls(best.earliest, best.latest)

    def in_words(self, units: Units | None = None) -> str:
        """'12 to 15', with its unit if one is given. The end may be a limit, so it rounds down."""
        end = rounded_down(self.upper)
        lower, upper = time_or_never(min(self.lower, end)), time_or_never(end)
        last = units.time(end) if units else upper
        if math.isinf(self.upper) and math.isfinite(self.lower):
            return f"{lower} or later"
        return last if lower == upper else f"{lower} to {last}"


def time_or_never(time: float) -> str:
    return rough(time) if math.isfinite(time) else "never"


def rounded_down(time: float) -> float:
    """To three figures. Advice that is rounded up could break the limit that set it."""
    if not 0 < time < math.inf:
        return time
    unit = 10.0 ** (math.floor(math.log10(time)) - 2)
    return math.floor(time / unit + 1e-6) * unit


def latest_time(time: float) -> str:
    return time_or_never(rounded_down(time))


def due_in_words(due_in: float, scope: Scope) -> str:
    time = scope.units.natural(abs(due_in), 2)
    return (
        f"That is {time} from now."
        if due_in > 0
        else "That is now."
        if not due_in
        else f"It is {time} overdue."
    )
