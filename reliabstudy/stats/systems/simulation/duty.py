"""Which members of standby groups are on duty, and the starts that put them there."""

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.systems.blocks import Standby
from reliabstudy.stats.systems.simulation.chance import Streams
from reliabstudy.stats.systems.simulation.timers import Timers


class Duty:
    """For one tier. A member that is needed as soon as it is repaired runs without fail."""

    def __init__(self, rule: Standby, rows: Integers, timers: Timers, starts: Streams) -> None:
        self._rule, self._rows, self._timers, self._starts = rule, rows, timers, starts
        self.on = np.zeros((*rows.shape, timers.width), bool)
        self.on[:, : rule.running] = True
        self._idle = ~self.on
        self.switching = np.zeros_like(self.on)

    def fill(self, able: Flags, now: Floats) -> Integers:
        """Start as many members as are lacking, in order. Gives the cells that fail to start."""
        self.on &= able & (not self._rule.changes_back)
        lacking = self._rule.running - self.on.sum(axis=1, dtype=np.int16)
        called = able & ~self.on
        for member in range(called.shape[1]):
            called[:, member] &= lacking > 0
            lacking -= called[:, member]
        self.on |= called
        failed = started = np.zeros(0, np.int64)
        if self._rule.start_probability < 1 or self._rule.switch_time:
            started = np.flatnonzero(called & self._idle)
            failed = started[self._starts.uniform(started) > self._rule.start_probability]
            self._idle = able & ~self.on
        if self._rule.switch_time:
            self._switch(started, np.flatnonzero(self.switching & ~self.on), now)
        return failed

    def _switch(self, started: Integers, broken_off: Integers, now: Floats) -> None:
        seats, columns = np.divmod(broken_off, len(now))
        self._timers.clear(self._rows.ravel()[seats], columns)
        seats, columns = np.divmod(started, len(now))
        self._timers.set(self._rows.ravel()[seats], columns, now[columns] + self._rule.switch_time)
        self.switching = self._timers.are_set(self._rows)

    @property
    def delivering(self) -> Flags:
        return self.on & ~self.switching if self._rule.switch_time else self.on
