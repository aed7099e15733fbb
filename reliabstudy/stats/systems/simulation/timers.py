"""The next event of every history, found by one minimum."""

from enum import IntEnum

import numpy as np

from reliabstudy.stats.arrays import Floats, Integers

NEVER, ENDLESS = 1e300, 1e250
"""The time of a timer that is not set, and one that no history goes beyond."""


class Phase(IntEnum):
    """What a timer is counting down. A `STRUCK` machine's failure is booked in the next step."""

    SOUND = 0
    STRUCK = 1
    AWAITING_SPARE = 2
    IN_REPAIR = 3
    IN_SERVICE = 4
    NEXT_SERVICE = 5
    NEXT_SHOCK = 6
    SWITCHING = 7


class Timers:
    """A row for each thing that can fall due, and a column for each history.

    Each time carries its row in its last few bits. NumPy takes the minimum down a column many
    times faster than it finds where that minimum is.
    """

    def __init__(self, rows: int, width: int) -> None:
        self.width = width
        self._row_bits = (1 << rows.bit_length()) - 1
        self._due = np.full((rows, width), NEVER)
        self._bits = self._due.ravel().view(np.int64)
        self._paused = np.zeros(rows * width)

    def first(self) -> tuple[Floats, Integers]:
        bits = self._due.min(axis=0).view(np.int64)
        return (bits & ~self._row_bits).view(np.float64), bits & self._row_bits

    def set(self, rows: Integers, columns: Integers, times: Floats) -> None:
        self._bits[rows * self.width + columns] = times.view(np.int64) & ~self._row_bits | rows

    def clear(self, rows: Integers, columns: Integers) -> None:
        self._due[rows, columns] = NEVER

    def are_set(self, rows: Integers) -> np.ndarray:
        return np.asarray(self._due[rows] < NEVER)

    def pause(self, rows: Integers, columns: Integers, now: Floats) -> None:
        self._paused[rows * self.width + columns] = self.left(rows, columns, now)
        self.clear(rows, columns)

    def resume(self, rows: Integers, columns: Integers, now: Floats) -> None:
        self.set(rows, columns, now + self._paused[rows * self.width + columns])

    def left(self, rows: Integers, columns: Integers, now: Floats) -> Floats:
        return np.asarray(np.maximum(self._due[rows, columns] - now, 0))
