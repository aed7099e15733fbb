"""A hypothesis test as it is reported: its outcome, or why it does not apply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from reliabstudy.plugin import NotEstimable, number
from reliabstudy.stats.estimate import Significance


@dataclass(frozen=True)
class Outcome:
    statistic: Annotated[float | None, "The test statistic."] = None
    p_value: Annotated[float | None, "The chance of one as extreme, if the hypothesis holds."] = (
        None
    )
    degrees_of_freedom: Annotated[int | None, "Where the statistic is chi-square."] = None
    reason: Annotated[str | None, "Why the test does not apply."] = None

    @classmethod
    def of(cls, test: Callable[[], Significance]) -> "Outcome":
        try:
            found = test()
        except NotEstimable as finding:
            return cls(reason=finding.message)
        return cls(found.statistic, found.p_value, found.degrees_of_freedom)

    def rejects(self, level: float) -> bool:
        return self.p_value is not None and self.p_value < level

    def cells(self, level: float, rejected: str, kept: str) -> list[str]:
        """Statistic, p-value and verdict, for a table."""
        verdict = self.reason or (rejected if self.rejects(level) else kept)
        return [number(self.statistic), number(self.p_value, 2), verdict]
