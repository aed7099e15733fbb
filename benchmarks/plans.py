"""A plan for 20,000 simulated assets in 500 classes, from a million orders to all the reports."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.start_up import IMPORTS, process_seconds
from benchmarks.timing import Comparison, seconds_and_memory

ASSETS, CLASSES, ORDERS, DAYS = 20_000, 500, 1_000_000, 2191

STUDY = """\
format: 1
title: A simulated plant
time_unit: days
currency: USD
datasets:
  orders:
    kind: events
    file: log.csv
    observed: {from: 2020-01-01, to: 2025-12-31}
    assets: {file: register.csv}
definitions:
  faults:
    data: orders
    failure: {code: FAIL}
    renewal: [failure, {code: PM}]
    ignore: {code: INSP}
    first_life: drop
costs:
  jobs: {data: faults, by: class}
steps:
  life: {kind: fit, data: faults, by: class}
  by_age: {kind: age_replacement, model: life, costs: jobs}
  plan: {kind: plan, tasks: by_age, budget: 25000000, backtest: 2024-12-31}
"""


def write_plant(folder: Path) -> Path:
    """About a fifth of the orders are failures or planned renewals, and the rest inspections."""
    rng, group = np.random.default_rng(1), np.arange(ASSETS) % CLASSES
    shape, scale = rng.uniform(0.8, 4, CLASSES)[group], rng.uniform(150, 700, CLASSES)[group]
    lives = scale[:, None] * rng.weibull(shape[:, None], (ASSETS, 80))
    planned = (scale * rng.uniform(0.5, 1.2, CLASSES)[group])[:, None]
    days = np.minimum(lives, planned).cumsum(axis=1) - rng.uniform(0, 700, (ASSETS, 1))
    seen = (days >= 0) & (days < DAYS)
    rest = ORDERS - seen.sum()
    code = np.r_[(lives > planned)[seen], np.full(rest, 2)]
    tags = pl.Series([f"P-{number:05}" for number in range(ASSETS)])
    day = np.r_[days[seen], rng.uniform(0, DAYS, rest)]
    log = {
        "asset": tags.gather(np.r_[np.nonzero(seen)[0], rng.integers(ASSETS, size=rest)]),
        "time": np.datetime64("2020-01-01") + day.astype(int),
        "code": pl.Series(["FAIL", "PM", "INSP"]).gather(code),
        "cost": np.round(np.array([5000, 1000, 100])[code] * rng.lognormal(0, 0.3, ORDERS)),
    }
    pl.DataFrame(log).sort("time").with_row_index("order").write_csv(folder / "log.csv")
    classes = [f"C{number}" for number in group]
    pl.DataFrame({"asset": tags, "class": classes}).write_csv(folder / "register.csv")
    (folder / "plant.yaml").write_text(STUDY, encoding="utf-8")
    return folder / "plant.yaml"


def measure() -> Iterator[Comparison]:
    imports = process_seconds("-c", IMPORTS)
    with tempfile.TemporaryDirectory() as name:
        study = write_plant(Path(name))
        run = ("-m", "reliabstudy", "run", study, "--out", Path(name, "out"))
        seconds, memory = seconds_and_memory(*run)
    work = "A plan for 20,000 assets in 500 classes, from a million orders, with all reports"
    yield Comparison(work, seconds, "importing the libraries", imports)
    yield Comparison("Its peak memory", memory, "2 GiB", 2, "GiB")
