"""An estimate with its bounds, and the finding that there is none."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value with two-sided bounds. None is an absent bound; infinity is an open one."""

    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True, slots=True)
class Significance:
    """The outcome of a hypothesis test."""

    statistic: float
    p_value: float


class NotEstimable(Exception):
    """The data cannot give this estimate. The message says why, and what to use instead."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message
