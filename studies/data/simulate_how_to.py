"""Writes the simulated tables of two how-to pages: a history of seals, and 30 classes of parts."""

import datetime
import math
import random
from pathlib import Path

START, TODAY = datetime.date(2018, 1, 1), datetime.date(2026, 6, 30)


def seal_history(rng: random.Random) -> list[str]:
    """Vendor B's seals last half as long again, but are fitted where it is 25 °C hotter."""
    rows = ["Pump,Vendor,Temperature (C),Installed,Removed,Reason"]
    for pump in range(40):
        second, day = pump % 2, START + datetime.timedelta(rng.randrange(365))
        heat = round(rng.gauss(60 + 25 * second, 10))
        scale = 1400 * math.exp(-0.03 * (heat - 60) + 0.4 * second)
        while day < TODAY:
            life, overhaul = math.ceil(rng.weibullvariate(scale, 2)), rng.randrange(900, 2600)
            end = day + datetime.timedelta(min(life, overhaul))
            ending = f"{end},{'Failed' if life < overhaul else 'Overhaul'}" if end < TODAY else ","
            rows.append(f"P-{101 + pump},{'AB'[second]},{heat},{day},{ending}")
            day = end
    return rows


def classes(rng: random.Random) -> tuple[list[str], list[str]]:
    """Twelve units of each class, run to failure for 72 months."""
    lives, prices = ["Class,Tag,Months,Status"], ["Class,planned,unplanned"]
    for number in range(1, 31):
        name, shape, scale = f"C{number:02}", rng.uniform(1, 4), rng.uniform(15, 45)
        planned = 100 * rng.randrange(5, 60)
        prices.append(f"{name},{planned},{planned * rng.randrange(2, 12)}")
        for tag in (f"{name}-{unit:02}" for unit in range(1, 13)):
            left = 72.0
            while (life := rng.weibullvariate(scale, shape) + 0.1) < left - 0.1:
                lives.append(f"{name},{tag},{life:.1f},failed")
                left -= life
            lives.append(f"{name},{tag},{left:.1f},running")
    return lives, prices


if __name__ == "__main__":
    tables = (seal_history(random.Random(1)), *classes(random.Random(2)))
    for name, rows in zip(("seal_history", "class_lives", "class_prices"), tables, strict=True):
        Path(__file__).with_name(f"simulated_{name}.csv").write_bytes(
            "\n".join([*rows, ""]).encode()
        )
