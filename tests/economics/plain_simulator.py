"""One history of a plant, an event at a time, with no arrays: a check on the lock-step engine.

Blocks are dictionaries as a study writes them, with a `(shape, scale)` for each Weibull model.
"""

import math
import random
from collections import Counter


class Machine:
    def __init__(self, block, rng):
        self.block, self.rng, self.own_share, self.ahead = block, rng, 1.0, 0.0
        self.renew()

    def renew(self):
        self.state, self.until, self.spent, self.age = "sound", math.inf, 0.0, 0.0
        self.budget = self.rng.expovariate(1)

    def life_left(self):
        shape, scale = self.model
        ends = (max(self.budget / self.own_share, self.spent), self.spent)
        return scale * (ends[0] ** (1 / shape) - ends[1] ** (1 / shape))

    def run_for(self, time):
        shape, scale = self.model
        self.spent, self.age = (self.spent ** (1 / shape) + time / scale) ** shape, self.age + time


class Team:
    def __init__(self, block, members):
        self.block, self.members = block, members
        self.kind = next(k for k in ("series", "parallel", "k_out_of_n", "standby") if k in block)
        self.k = len(members) if self.kind == "series" else block.get("k", 1)
        self.on = dict.fromkeys(members[: self.k] if self.kind == "standby" else members, 0.0)
        self.idle = [each for each in members if each not in self.on]


class Plant:
    def __init__(self, spec, seed):
        self.spec, self.rng, self.now = spec, random.Random(seed), 0.0
        self.machines, self.teams, self.shocks, self.queue = [], [], {}, []
        self.root = self.build(spec["structure"], 0.0, 1.0)
        self.free_crews = spec.get("crews", math.inf)
        self.stock = {name: each["stock"] for name, each in spec.get("stores", {}).items()}
        self.orders, self.waiting = [], {name: [] for name in self.stock}
        self.dates = {
            m: (1 - m.ahead) * m.block["preventive"]["every"]
            for m in self.machines
            if m.block.get("preventive", {}).get("by") == "calendar"
        }

    def build(self, block, ahead, room):
        if "same_as" in block:
            return next(m for m in self.machines if m.block.get("name") == block["same_as"])
        if "life" in block:
            self.machines.append(Machine(block, self.rng))
            self.machines[-1].ahead = ahead
            return self.machines[-1]
        listed = next(each for each in block.values() if isinstance(each, list))
        step = 0 if "series" in block or block.get("k") == len(listed) else room / len(listed)
        members = [self.build(b, ahead + at * step, step or room) for at, b in enumerate(listed)]
        team = Team(block, members)
        if beta := block.get("common_cause"):
            means = [m.block["life"][1] * math.gamma(1 + 1 / m.block["life"][0]) for m in members]
            team.shock_rate = beta / max(means)
            for machine, mean in zip(members, means, strict=True):
                machine.own_share = 1 - team.shock_rate * mean
            self.shocks[team] = self.rng.expovariate(team.shock_rate)
        self.teams.append(team)
        return team

    def flow(self, node):
        if isinstance(node, Machine):
            return node.block.get("capacity", 1) * (node.state == "sound")
        given = self.given(node)
        if node.kind == "series":
            return min(given)
        return min(sum(given), 1) * (sum(each > 0 for each in given) >= node.k)

    def given(self, team):
        return [self.flow(each) for each, ready in team.on.items() if ready <= self.now]

    def start_standbys(self):
        for team in (each for each in self.teams if each.kind == "standby"):
            team.on = {each: ready for each, ready in team.on.items() if self.flow(each)}
            for member in team.members:
                if len(team.on) < team.k and member not in team.on and self.flow(member):
                    waited = member in team.idle
                    if waited and self.rng.random() > team.block.get("start_probability", 1):
                        self.fail(member if isinstance(member, Machine) else member.members[0])
                    else:
                        team.on[member] = self.now + waited * team.block.get("switch_time", 0)
            team.idle = [m for m in team.members if m not in team.on and self.flow(m)]

    def running(self, node, strained=False):
        if isinstance(node, Machine):
            harsh = strained and node.block.get("overloaded_life")
            node.model = harsh or node.block["life"]
            return {node: None} if node.state == "sound" else {}
        if node.kind != "series":
            usual = node.k if node.kind == "standby" else len(node.members)
            strained = sum(each > 0 for each in self.given(node)) < usual
        return {m: None for member in node.on for m in self.running(member, strained)}

    def fail(self, machine):
        machine.state, store = "spare", machine.block.get("spare")
        if store:
            self.orders.append((self.now + self.spec["stores"][store]["lead_time"], store))
            self.waiting[store].append(machine)
        else:
            self.ask_for_crew(machine)

    def ask_for_crew(self, machine):
        machine.state = "crew"
        self.queue.append((self.now + self.spec.get("call_out", 0), machine))

    def hand_out(self):
        for store, waiting in self.waiting.items():
            while waiting and self.stock[store]:
                self.stock[store] -= 1
                self.ask_for_crew(waiting.pop(0))
        while self.queue and self.free_crews and self.queue[0][0] <= self.now:
            _, machine = self.queue.pop(0)
            shape, scale = machine.block["repair"]
            self.free_crews -= 1
            machine.state, machine.until = (
                "repair",
                self.now + self.rng.weibullvariate(scale, shape),
            )

    def coming(self, running):
        for machine in running:
            yield self.now + machine.life_left(), self.fail, machine
            if (work := machine.block.get("preventive")) and machine not in self.dates:
                yield self.now + work["every"] - machine.age, self.service, machine
        yield from ((m.until, self.restore, m) for m in self.machines)
        yield from ((date, self.service, machine) for machine, date in self.dates.items())
        yield from ((time, self.strike, team) for team, time in self.shocks.items())
        yield from ((order[0], self.receive, order) for order in self.orders)
        waits = [ready for team in self.teams for ready in team.on.values()]
        waits += [time for time, _ in self.queue]
        yield from ((time, id, None) for time in waits if time > self.now)

    def service(self, machine):
        if machine in self.dates:
            self.dates[machine] += machine.block["preventive"]["every"]
        if machine.state == "sound":
            machine.state = "preventive"
            machine.until = self.now + machine.block["preventive"]["duration"]

    def restore(self, machine):
        self.free_crews += machine.state == "repair"
        machine.renew()

    def strike(self, team):
        self.shocks[team] += self.rng.expovariate(team.shock_rate)
        for machine in team.members:
            if machine.state == "sound":
                self.fail(machine)

    def receive(self, order):
        self.orders.remove(order)
        self.stock[order[1]] += 1

    def run_until(self, end):
        """The downtime, the lost production and the outages since the last call."""
        found = Counter()
        while self.now < end:
            flow = self.flow(self.root)
            running = self.running(self.root) if flow or self.spec.get("ages_while_down", 1) else {}
            time, act, what = min([*self.coming(running), (end, id, None)], key=lambda e: e[0])
            for machine in running:
                machine.run_for(time - self.now)
            found["down"] += (time - self.now) * (not flow)
            found["lost"] += (time - self.now) * (1 - flow)
            self.now = time
            act(what)
            self.start_standbys()
            self.hand_out()
            found["outages"] += bool(flow) and not self.flow(self.root)
        return found
