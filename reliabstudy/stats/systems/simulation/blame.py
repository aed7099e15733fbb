"""Lost production by machine and by cause, from snapshots of the histories that are short."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.systems.simulation.network import Network, Tier
from reliabstudy.stats.systems.simulation.timers import Phase

CAUSES = ("repair", "crew", "spare", "preventive", "switching")
_CELLS = 40_000


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Some histories as they stay for a `span`. Each stands for `weight` times that span."""

    span: Floats
    weight: Floats
    flows: Integers
    phases: np.ndarray
    until_work: Floats
    switching: Sequence[Flags]


class Blame:
    """Snapshots are few at each step, so they are kept until there are enough to work on."""

    def __init__(self, network: Network, standing: Sequence[Tier]) -> None:
        self._network, self._standing = network, standing
        self._totals = np.zeros((len(network.machines), len(CAUSES)))
        self._kept: list[Snapshot] = []
        self._cells = 0

    def add(self, snapshot: Snapshot) -> None:
        self._kept.append(snapshot)
        self._cells += snapshot.flows.size
        if self._cells > _CELLS:
            self.totals()

    def totals(self) -> Floats:
        if self._kept:
            *fields, switching = zip(*(vars(each).values() for each in self._kept), strict=True)
            tiers = (np.concatenate(each, axis=-1) for each in zip(*switching, strict=True))
            span, weight, flows, phases, until_work = (np.concatenate(e, axis=-1) for e in fields)
            changing = dict(zip(self._standing, tiers, strict=True))
            self._share_out(span * weight, flows, phases, until_work / span, changing)
            self._kept, self._cells = [], 0
        return self._totals

    def _share_out(
        self,
        times: Floats,
        flows: Integers,
        phases: Integers,
        queued: Floats,
        changing: Mapping[Tier, Flags],
    ) -> None:
        network = self._network
        lacking = np.maximum(network.rated[network.root] - flows[network.root], 0) / network.full
        groups = {tier: np.asarray(each.any(axis=1)) for tier, each in changing.items()}
        parts, switching = network.blamed(flows, times * lacking, groups)
        parts, queued = parts - switching, queued.clip(0, 1)
        mended = parts * (phases == Phase.IN_REPAIR)
        causes = (
            mended * (1 - queued),
            mended * queued,
            parts * (phases == Phase.AWAITING_SPARE),
            parts * (phases == Phase.IN_SERVICE),
            switching,
        )
        self._totals += np.transpose([each.sum(axis=1) for each in causes])
