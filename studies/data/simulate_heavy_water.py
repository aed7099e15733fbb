"""Writes a SIMULATED maintenance log of a heavy water plant. No row of it is a real event.

King (1970) did not publish his log. Lives here are drawn from his tables I to III, and carry the
codes of his appendix. The shares of the codes, and the overhaul dates, are made up.
"""

import csv
import datetime
import math
import random
from collections.abc import Iterator
from pathlib import Path

START, DAYS, SPLIT, OVERHAUL_EVERY = datetime.date(1963, 1, 1), 2556, 100, 730
# Early shape, probability of failing by the split, late shape, late mean in days.
MACHINES = {
    "CTP-1": (0.44, 0.108, 0.88, 1140),
    "MUP-1": (1.12, 0.031, 1.12, 1167),
    "CTP-2A": (0.92, 0.128, 1.08, 924),
    "CTP-2B": (0.55, 0.179, 1.12, 945),
    "BPP-2": (0.38, 0.088, 1.43, 983),
    "HTP-1": (0.93, 0.061, 1.06, 532),
    "HP-1": (1.29, 0.025, 1.29, 996),
    "CCP-1": (0.32, 0.066, 2.20, 1082),
    "CCP-2": (0.69, 0.123, 1.56, 1085),
    "HTP-2A": (1.46, 0.039, 1.59, 580),
    "HTP-2B": (0.37, 0.073, 1.65, 590),
    "GB-1": (0.30, 0.095, 0.84, 1088),
    "GB-2": (0.40, 0.20, 1.83, 908),
}
# Shape, and mean in days.
AUXILIARIES = {
    "Silicone": (1.09, 12.5),
    "RP-2": (0.76, 58),
    "PP-3": (2.10, 32.6),
    "PP-2": (1.46, 385),
    "PTP-1": (1.27, 398),
}
REPAIRS = {"REPL": 50, "BEAR": 15, "PACK": 20, "COUP": 8, "MOTR": 7}
RENEWING = ("REPL", "BEAR", "SEAL")

Row = tuple[object, ...]


def scale(shape: float, mean: float) -> float:
    return mean / math.gamma(1 + 1 / shape)


def age_at(hazard: float, machine: str) -> float:
    """The age at which a machine's cumulative hazard reaches this value."""
    early_shape, probability, late_shape, late_mean = MACHINES[machine]
    by_split = -math.log1p(-probability)
    if hazard <= by_split:
        return SPLIT * (hazard / by_split) ** (1 / early_shape)
    return SPLIT + scale(late_shape, late_mean) * (hazard - by_split) ** (1 / late_shape)


def history(
    machine: str, first_overhaul: float, rng: random.Random
) -> Iterator[tuple[float, str, str]]:
    """Day, failure mode and repair. A repair that is no renewal leaves the hazard running."""
    born, hazard, overhaul = 0.0, 0.0, first_overhaul
    while True:
        hazard += rng.expovariate(1)
        day = born + age_at(hazard, machine)
        if min(day, overhaul) > DAYS:
            return
        mode, repair = "OVHL", "REPL"
        if day < overhaul:
            mode = "CATS" if rng.random() < 0.6 else "PRVN"
            (repair,) = rng.choices(list(REPAIRS), list(REPAIRS.values()))
        else:
            day, overhaul = overhaul, overhaul + OVERHAUL_EVERY
        if machine.startswith("GB") and repair in ("REPL", "PACK"):
            repair = "SEAL" if repair == "REPL" else "LBRN"
        yield day, mode, repair
        if repair in RENEWING:
            born, hazard = day, 0.0


def stamp(day: float) -> str:
    moment = datetime.datetime.combine(START, datetime.time()) + datetime.timedelta(day)
    return moment.isoformat(" ", "seconds")


def unit_log(units: range, machines: list[str], rng: random.Random) -> list[Row]:
    rows = [
        (stamp(day), unit, machine, "blower" if machine.startswith("GB") else "pump", mode, repair)
        for unit in units
        for machine in machines
        for day, mode, repair in history(machine, OVERHAUL_EVERY - 30 * (unit % 8), rng)
    ]
    return [("Date", "Unit", "Machine", "Class", "Mode", "Repair"), *sorted(rows)]


def auxiliary_log(rng: random.Random) -> list[Row]:
    rows = []
    for machine, (shape, mean) in AUXILIARIES.items():
        day = 0.0
        while (day := day + rng.weibullvariate(scale(shape, mean), shape)) < DAYS:
            rows.append((stamp(day), machine, "CATS"))
    return [("Date", "Machine", "Mode"), *sorted(rows)]


def write(path: Path, rows: list[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    seeded, here = random.Random(1970), Path(__file__).parent
    write(here / "simulated_heavy_water.csv", unit_log(range(21, 29), list(MACHINES), seeded))
    write(here / "simulated_auxiliaries.csv", auxiliary_log(seeded))
