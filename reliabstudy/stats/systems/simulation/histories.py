"""The state of many histories of one plant, and what each event does to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliabstudy.stats.arrays import Flags, Floats, Integers
from reliabstudy.stats.systems.blocks import Plant
from reliabstudy.stats.systems.simulation.blame import Blame, Snapshot
from reliabstudy.stats.systems.simulation.chance import Durations, Streams
from reliabstudy.stats.systems.simulation.duty import Duty
from reliabstudy.stats.systems.simulation.network import Network, Tier
from reliabstudy.stats.systems.simulation.support import Crews, Shelves
from reliabstudy.stats.systems.simulation.timers import ENDLESS, Phase, Timers
from reliabstudy.stats.systems.simulation.wear import Wear

_BLAMED_CELLS = 400


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums for each history. `lost` is production, as a time at the full rate."""

    time: Floats
    down: Floats
    lost: Floats
    outages: Floats
    failures: Floats
    services: Floats


class Histories:
    """They start new, or else `used`: near the state of a long run, which shortens the warm-up."""

    def __init__(
        self,
        plant: Plant,
        network: Network,
        durations: Durations,
        seed: int,
        ids: Integers,
        used: bool,
    ) -> None:
        self._plant, self._network, self._durations = plant, network, durations
        width, machines = len(ids), network.machines
        units = [each.unit for each in machines]
        self._width, self._count, self._overloads = (
            width,
            len(units),
            any(u.overloaded for u in units),
        )
        standing = [tier for tier in network.tiers if tier.standby]
        phases = [Phase.SOUND] * len(units) + [Phase.NEXT_SERVICE for u in units if u.service]
        self._first_shock = len(phases)
        phases += [Phase.NEXT_SHOCK] * len(network.shocks)
        first_seat = len(phases)
        phases += [Phase.SWITCHING] * sum(tier.members.size for tier in standing)
        self._phase = np.array(phases, np.int8)[:, None].repeat(width, axis=1)
        self._timers = Timers(len(phases), width)
        self._wear = Wear(network, durations, self._timers, seed, ids)
        self._duties: dict[Tier, Duty] = {}
        for tier in standing:
            rows = first_seat + np.arange(tier.members.size).reshape(tier.members.shape)
            leads = network.lead[tier.members.ravel()]
            names = [f"{machines[at].key}/start {len(self._duties)}" for at in leads]
            if tier.standby:
                self._duties[tier] = Duty(
                    tier.standby, rows, self._timers, Streams(seed, names, ids)
                )
            first_seat += rows.size

        self._crews = Crews(plant, width)
        self._shelves = Shelves(plant, [u.spare for u in units], width) if plant.stores else None
        self._repairs = durations.rows([unit.repair or 0.0 for unit in units], width).ravel()
        self._work = Streams(seed, [f"{each.key}/repair" for each in machines], ids)
        self._work_starts = np.zeros((len(units), width))
        self._service_time = np.array([u.service.duration if u.service else 0 for u in units])

        self.now, self.events = np.zeros(width), 0
        self._flows, self._last_down = network.blank(width), np.full(width, -1.0)
        self._prepare_shocks(seed, ids)
        everywhere = np.ones(width, bool)
        self._wear.begin(network.handed_down(everywhere, self._on_duty) & used)
        self._settle()
        self.clear_tally()

    def clear_tally(self) -> None:
        self.tally = Tally(*np.zeros((6, self._width)))
        self.blame = Blame(self._network, list(self._duties))

    @property
    def flow(self) -> Integers:
        return np.asarray(self._flows[self._network.root])

    def advance(self, until: Floats, most_steps: float = np.inf) -> None:
        steps, until = 0, np.minimum(until, ENDLESS)
        while steps < most_steps and self.step(until):
            steps += 1

    def step(self, until: Floats) -> bool:
        """Move each history to its next event, or to `until`. Gives whether any had an event."""
        times, rows = self._timers.first()
        self._count_time(np.minimum(times, until))
        columns = np.flatnonzero(times < until)
        if not columns.size:
            return False
        self.events += columns.size
        rows = rows[columns]
        phases = self._phase.ravel()[rows * self._width + columns]
        for phase in np.flatnonzero(np.bincount(phases)).tolist():
            own = np.flatnonzero(phases == phase)
            _ENDS[phase](self, rows[own], columns[own])
        self._settle()
        return True

    def _count_time(self, reached: Floats) -> None:
        span, flow, full = reached - self.now, self.flow, self._network.full
        self.tally.time[:] += span
        if (short := np.flatnonzero((flow < full) & (span > 0))).size:
            self.tally.lost[short] += span[short] * (1 - flow[short] / full)
            down = short[flow[short] == 0] if full > 1 else short
            self.tally.down[down] += span[down]
            self.tally.outages[down] += self.now[down] > self._last_down[down]
            self._last_down[down] = reached[down]
            self.blame.add(self._snapshot(short, span))
        self.now = reached

    def _snapshot(self, short: Integers, span: Floats) -> Snapshot:
        """Histories are alike, so the first few are a fair sample."""
        sample = short[: 1 + _BLAMED_CELLS // len(self._flows)]
        return Snapshot(
            span[sample],
            np.full(len(sample), len(short) / len(sample)),
            self._flows.take(sample, axis=1),
            self._phase[: self._count].take(sample, axis=1),
            self._work_starts.take(sample, axis=1) - self.now[sample],
            [duty.switching.take(sample, axis=2) for duty in self._duties.values()],
        )

    def _enter(self, phase: Phase, machines: Integers, columns: Integers, ends: Floats) -> None:
        self._phase.ravel()[machines * self._width + columns] = phase
        self._timers.set(machines, columns, ends)

    def _fail(self, machines: Integers, columns: Integers) -> None:
        self.tally.failures[columns] += 1
        self._wear.stop(machines, columns)
        if self._shelves:
            there = self._shelves.take(machines, columns, self.now[columns])
            waits = there > self.now[columns]
            self._enter(Phase.AWAITING_SPARE, machines[waits], columns[waits], there[waits])
            machines, columns = machines[~waits], columns[~waits]
        self._call_crew(machines, columns)

    def _call_crew(self, machines: Integers, columns: Integers) -> None:
        cells = machines * self._width + columns
        work = self._durations.at(self._repairs[cells], self._work.exponential(cells))
        self._work_starts.ravel()[cells] = start = self._crews.book(
            columns, self.now[columns], work
        )
        self._enter(Phase.IN_REPAIR, machines, columns, start + work)

    def _restore(self, machines: Integers, columns: Integers) -> None:
        self._phase.ravel()[machines * self._width + columns] = Phase.SOUND
        self._wear.renew(machines, columns, self.now[columns])

    def _service(self, rows: Integers, columns: Integers) -> None:
        """A machine that is being repaired misses its turn."""
        machines, now = self._wear.serviced[rows - self._count], self.now[columns]
        self._timers.set(rows, columns, now + self._wear.every[machines])
        self._wear.stop(machines, columns)
        sound = self._phase[machines, columns] == Phase.SOUND
        machines, columns = machines[sound], columns[sound]
        self.tally.services[columns] += 1
        self._enter(Phase.IN_SERVICE, machines, columns, now[sound] + self._service_time[machines])

    def _prepare_shocks(self, seed: int, ids: Integers) -> None:
        """A common cause comes at its share of the failure rate of the longest-lived machine."""
        shocks, means = self._network.shocks, self._durations.means[self._wear.lives]
        self._shock_rates = np.array([share / means[own].max(axis=0) for share, own in shocks])
        self._targets = np.zeros((len(shocks), self._count), bool)
        names = [
            f"{self._network.machines[own[0]].key}/shock {at}" for at, (_, own) in enumerate(shocks)
        ]
        self._shocks = Streams(seed, names, ids)
        for at, (_, own) in enumerate(shocks):
            self._targets[at, own] = True
            self._wear.give_up(own, self._shock_rates[at])
            self._await_shock(np.full(self._width, at), np.arange(self._width))

    def _await_shock(self, shocks: Integers, columns: Integers) -> None:
        gaps = self._shocks.exponential(shocks * self._width + columns)
        times = self.now[columns] + gaps / self._shock_rates[shocks, columns]
        self._timers.set(shocks + self._first_shock, columns, times)

    def _shock(self, rows: Integers, columns: Integers) -> None:
        self._await_shock(rows - self._first_shock, columns)
        which, machines = np.nonzero(self._targets[rows - self._first_shock])
        self._strike(machines, columns[which])

    def _strike(self, machines: Integers, columns: Integers) -> None:
        sound = self._phase[machines, columns] == Phase.SOUND
        self._enter(Phase.STRUCK, machines[sound], columns[sound], self.now[columns[sound]])

    def _take_over(self, rows: Integers, columns: Integers) -> None:
        self._timers.clear(rows, columns)

    @property
    def _on_duty(self) -> dict[Tier, Flags]:
        return {tier: duty.on for tier, duty in self._duties.items()}

    def _settle(self) -> None:
        """Work out the flows from the bottom up, and then who runs from the top down."""
        network, short = self._network, {}
        network.fill(self._flows, self._phase[: self._count] == 0)
        for tier in network.tiers:
            given = self._flows[tier.members]
            if duty := self._duties.get(tier):
                if (failed := duty.fill(given > 0, self.now)).size:
                    seats, columns = np.divmod(failed, self._width)
                    self._strike(network.lead[tier.members.ravel()[seats]], columns)
                given *= duty.delivering
            network.join(self._flows, tier, given)
            if self._overloads:
                usual = tier.standby.running if tier.standby else tier.members.shape[1]
                short[tier] = np.count_nonzero(given, axis=1) < usual
        if self._duties or self._overloads or not self._plant.ages_while_down:
            working = (self.flow > 0) | self._plant.ages_while_down
            self._wear.follow(
                self._phase[: self._count] == 0,
                network.handed_down(working, self._on_duty),
                network.strained(short, self._width) if self._overloads else None,
                self.now,
            )


_ENDS: dict[int, Callable[[Histories, Integers, Integers], None]] = {
    Phase.SOUND: Histories._fail,
    Phase.STRUCK: Histories._fail,
    Phase.AWAITING_SPARE: Histories._call_crew,
    Phase.IN_REPAIR: Histories._restore,
    Phase.IN_SERVICE: Histories._restore,
    Phase.NEXT_SERVICE: Histories._service,
    Phase.NEXT_SHOCK: Histories._shock,
    Phase.SWITCHING: Histories._take_over,
}
