"""Writes the simulated thickness survey of piping.yaml: python studies/data/simulate_piping.py

Two circuits thin at steady rates, which differ from point to point, and are read with a noise of
0.12 mm. Four points have a history of their own, as real surveys do.
"""

import datetime
import random
from pathlib import Path

INSTALLED = datetime.date(2006, 4, 1)
SURVEYS = [
    datetime.date(*day)
    for day in ((2011, 5, 9), (2015, 10, 5), (2019, 4, 8), (2022, 9, 19), (2026, 10, 12))
]
CIRCUITS = {"OV": ("Overhead vapour", 28, 0.125, 0.025), "RF": ("Reflux", 20, 0.07, 0.02)}
"""The name, the points, and the mean and spread of the rates in mm a year."""
SIZES = [(9.53, 4.8), (12.7, 6.4), (8.18, 3.9)]
"""Nominal and least thickness."""
NOISE = 0.12


def loss(point: str, rate: float, age: float) -> float:
    if point == "OV-07":  # an injection point
        return 0.33 * age
    if point == "OV-12":  # its rate trebled after the fourth survey
        return rate * (age + 2 * max(age - 16.5, 0))
    if point == "OV-21":  # renewed in 2017
        return rate * (age - 11 if age > 11 else 1.5 * age)
    return rate * age


def rows(rng: random.Random) -> list[str]:
    lines = ["Circuit,CML,Nominal (mm),T-min (mm),Date,Thickness (mm)"]
    for prefix, (circuit, count, mean, spread) in CIRCUITS.items():
        for number in range(1, count + 1):
            point, (nominal, least) = f"{prefix}-{number:02}", SIZES[number % 3]
            start, rate = nominal + rng.gauss(0, 0.2), rng.gauss(mean, spread)
            for day in SURVEYS:
                age = (day - INSTALLED).days / 365.25
                read = start - loss(point, rate, age) + rng.gauss(0, NOISE)
                read -= 3 * ((point, day.year) == ("RF-05", 2019))  # a slip of the pen
                lines.append(f"{circuit},{point},{nominal},{least},{day},{read:.2f}")
    return lines


if __name__ == "__main__":
    text = "\n".join(rows(random.Random(570))) + "\n"
    Path(__file__).with_name("simulated_piping.csv").write_bytes(text.encode())
