"""A log cut into runs, each from a repair or a renewal to the next event, and their virtual ages.

Where a window opens on a used asset its earlier repairs are unseen, so the first run has no known
virtual age and is left out. After it Kijima's first rule is exact. The second takes the unseen
failures to have come evenly, at the log's mean gap; that guess fades by q at each repair.
"""

from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.observations.recurrent_data import RecurrentData, Renewals
from reliabstudy.stats.repairable.virtual_age import Form

_FAILURE, _RENEWAL, _END = range(3)


@dataclass(frozen=True, eq=False)
class Runs:
    """Sorted by asset and time. Each begins at `age` since the last renewal, and lasts `length`.

    A run `opens` a window or a life. It is `late` if it opens a window on a used asset, and `last`
    if it closes one. `ageless` failures came at an unknown age, and `instant` ones took no time.
    """

    owner: Integers
    age: Floats
    length: Floats
    failed: Flags
    opens: Flags
    late: Flags
    last: Flags
    ageless: int
    instant: int

    @classmethod
    def of(cls, data: RecurrentData) -> "Runs":
        assets = np.arange(len(data.end))
        renewals = data.renewals or Renewals(assets[:0], data.end[:0], data.start)
        owner = np.r_[data.owner, renewals.owner, assets]
        time = np.r_[data.time, renewals.time, data.end]
        what = np.repeat(
            [_FAILURE, _RENEWAL, _END], [len(data.time), len(renewals.time), len(assets)]
        )
        order = np.lexsort((what, time, owner))
        owner, time, what = owner[order], time[order], what[order]
        first = np.roll(what, 1) == _END
        begin = np.where(first, data.start[owner], np.roll(time, 1))
        opens = np.roll(what, 1) != _FAILURE
        birth = np.maximum.accumulate(np.where(opens, np.arange(len(what)), 0))
        age = begin - begin[birth] + np.where(first, renewals.first_age[owner], 0)[birth]
        length, failed, known = time - begin, what == _FAILURE, ~np.isnan(age)
        late = first & (age > 0)
        instant = failed & (length <= 0) & ~late & known
        return cls(
            owner[known],
            age[known],
            length[known],
            (failed & ~instant)[known],
            opens[known],
            late[known],
            (what == _END)[known],
            int(np.sum(failed & ~known)),
            int(instant.sum()),
        )

    @property
    def used(self) -> Flags:
        """The runs that enter the likelihood."""
        return np.asarray((self.length > 0) & ~self.late)

    @property
    def failures(self) -> int:
        return int(np.sum(self.failed & self.used))

    def virtual(self, form: Form, q: float) -> Floats:
        """The virtual age at which each run begins. For a late run it is a guess."""
        if form == "kijima_1":
            return q * self.age
        # Each age is kept * the one before + added. Doubling the stride solves all at once.
        kept = np.where(self.opens, 0, np.where(np.roll(self.failed, 1), q, 1.0))
        added = kept * np.roll(self.length, 1)
        if self.late.any():
            age = self.age[self.late]
            unseen = np.maximum(age * self.failed.sum() / self.length.sum(), 1)
            added[self.late] = age if q == 1 else age / unseen * q * (1 - q**unseen) / (1 - q)
        stride = 1
        while stride < len(kept) and kept.any():
            added[stride:] += kept[stride:] * added[:-stride]
            kept[stride:] = kept[stride:] * kept[:-stride]
            stride *= 2
        return np.asarray(added)
