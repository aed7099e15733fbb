"""A simulated plant's log under three definitions, fitted by group, as whole processes."""

import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.timing import Comparison, seconds_and_memory
from reliabstudy import Results

STUDY = """\
format: 1
title: A simulated plant
time_unit: days
datasets:
  orders:
    kind: events
    file: log.csv
    observed: {from: 2015-01-01, to: 2024-12-31}
    assets: {file: register.csv}
definitions:
  forced: {data: orders, failure: {code: CATS}, renewal: [failure, {code: OVHL}], first_life: drop}
  major:
    data: orders
    failure: {code: [CATS, PRVN]}
    renewal: [failure, {code: OVHL}]
    first_life: drop
  any:
    data: orders
    failure: {code: [CATS, PRVN, LEAK]}
    renewal: [failure, {code: OVHL}]
    first_life: drop
steps:
  life: {kind: fit, data: [forced, major, any], by: group, bounds: fisher}
"""
_RUN = ("-m", "reliabstudy", "run", "--no-report", "--out")


def write_plant(folder: Path, rows: int) -> Path:
    """Fifty rows to an asset, and forty assets to a group."""
    rng, assets = np.random.default_rng(1), rows // 50
    tags = pl.Series([f"P-{number:05}" for number in range(assets)])
    codes = pl.Series(["CATS", "PRVN", "LEAK", "OVHL", "INSP"])
    log = {
        "order": np.arange(rows),
        "asset": tags.gather(rng.integers(assets, size=rows)),
        "time": np.datetime64("2015-01-01") + rng.integers(3700, size=rows),
        "code": codes.gather(rng.choice(5, size=rows, p=[0.2, 0.1, 0.1, 0.1, 0.5])),
    }
    pl.DataFrame(log).write_csv(folder / "log.csv")
    groups = [f"G{number // 40}" for number in range(assets)]
    pl.DataFrame({"asset": tags, "group": groups}).write_csv(folder / "register.csv")
    (folder / "plant.yaml").write_text(STUDY, encoding="utf-8")
    return folder / "plant.yaml"


def write_metered_plant(folder: Path, rows: int) -> Path:
    """The same plant, with a cost for each order in a second table, and quarterly meters."""
    study, rng, assets = write_plant(folder, rows), np.random.default_rng(2), rows // 50
    costs = {"order": rng.permutation(rows), "cost": rng.integers(100, 9000, rows)}
    pl.DataFrame(costs).write_csv(folder / "costs.csv")
    meters = {
        "asset": pl.Series([f"P-{number:05}" for number in range(assets)]).gather(
            np.arange(41 * assets) // 41
        ),
        "time": np.tile(np.datetime64("2015-01-01") + 92 * np.arange(41), assets),
        "reading": rng.integers(2000, size=(assets, 41)).cumsum(axis=1).ravel(),
    }
    pl.DataFrame(meters).write_csv(folder / "meters.csv")
    more = "    join: {file: costs.csv, key: order}\n    meters: {file: meters.csv, unit: hours}\n"
    study.write_text(STUDY.replace("definitions:", f"{more}definitions:"), encoding="utf-8")
    return study


def _check_agreement(folder: Path) -> None:
    ours = Results(json.loads((folder / "out" / "results.json").read_bytes()), folder)
    for labels, (shape, *_) in json.loads((folder / "peer.json").read_bytes()).items():
        if not math.isclose(ours[f"life[{labels}].parameters.shape"], shape, rel_tol=1e-3):
            raise AssertionError(f"the shapes of {labels} differ")


def measure() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, _ = seconds_and_memory(*_RUN, folder / "out", write_plant(folder, 100_000))
        seconds, memory = seconds_and_memory(*_RUN, folder / "out", write_plant(folder, 1_000_000))
        peer_seconds, peer_memory = seconds_and_memory("-m", "benchmarks.work_orders_peer", folder)
        _check_agreement(folder)
        tenth, whole = (
            seconds_and_memory(*_RUN, folder / "out", write_metered_plant(folder, rows))[0]
            for rows in (100_000, 1_000_000)
        )
    peer = "pandas and surpyval"
    yield Comparison("A log of 1,000,000 rows, 3 × 500 groups", seconds, peer, peer_seconds)
    yield Comparison("Its peak memory", memory, peer, peer_memory, "GiB")
    yield Comparison("A tenth of that log", small, "ours on the whole log", seconds)
    yield Comparison("That log with a join and meters", whole, "ours without", seconds)
    yield Comparison("A tenth of that", tenth, "ours on the whole", whole)
