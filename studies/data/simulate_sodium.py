"""Writes a SIMULATED event log of sodium pumps. No row of it is a real event.

Only the codes and the size of the totals follow Jankovsky, Stuart and Denman (2019).
"""

import csv
import datetime
import random
from pathlib import Path

START, DAYS = datetime.date(1980, 1, 1), 3652
PUMPS = {"mechanical": 12, "electromagnetic": 33}
# Mode, finding, and the events expected among all mechanical and all electromagnetic pumps.
EVENTS = (
    ("NORUN", "function lost", 14, 6),
    ("SPURIOUS", "function lost", 5, 2),
    ("ABNORMOP", "function lost", 7, 1),
    ("ABNORMOP", "repair could wait", 6, 1),
    ("LEAK", "function lost", 15, 1),
    ("NOSTART", "stopped while running", 0, 20),
    ("NOSTART", "function lost", 4, 4),
)


def write(name: str, rows: list[tuple[object, ...]]) -> None:
    with Path(__file__).with_name(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main() -> None:
    rng = random.Random(2019)
    register, events = [], []
    for column, (pump, count) in enumerate(PUMPS.items()):
        tags = [f"SIM-{pump[0].upper()}{number:02}" for number in range(1, count + 1)]
        register += [(tag, pump) for tag in tags]
        for mode, finding, *expected in EVENTS:
            day = 0.0
            while (
                expected[column] and (day := day + rng.expovariate(expected[column] / DAYS)) < DAYS
            ):
                events.append(
                    (START + datetime.timedelta(int(day)), rng.choice(tags), mode, finding)
                )
    write("simulated_sodium_pumps.csv", [("asset", "pump"), *register])
    write("simulated_sodium_events.csv", [("time", "asset", "mode", "finding"), *sorted(events)])


if __name__ == "__main__":
    main()
