"""What a plan is worth, against the truth of the simulated site behind studies/site_plan.yaml.

    python -m benchmarks.worth_of_plans [--samples 300]

Each seed gives a new six-year history. The study runs on it with no budget and no turnarounds.
The site then lives through next year as the work list says, from its true ages.
"""

import argparse
import math
import runpy
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from scipy import special

from benchmarks.simulation import Aim, print_table, run_study, streams
from reliabstudy.stats.arrays import Floats

STUDIES = Path(__file__).parents[1] / "studies"
SITE = runpy.run_path(str(STUDIES / "data" / "simulate_site.py"))
AIM, YEAR = Aim(87, 94), 8766


def study() -> str:
    fields = yaml.safe_load((STUDIES / "site_plan.yaml").read_text(encoding="utf-8"))
    steps = fields["steps"]
    del fields["expect"], fields["definitions"]["all_faults"], steps["worst"]
    del steps["plan"]["budget"], steps["plan"]["turnarounds"], steps["plan"]["offline"]
    # Neither changes the plan, which takes its own draws.
    steps["life"]["bounds"], steps["by_age"]["draws"] = "fisher", 0
    steps["plan"]["years"] = 1
    return yaml.safe_dump(fields).replace("data/", "")


def true_rate(mode: Any, ages: Floats) -> Floats:
    """Barlow and Proschan's cost of an hour of running. An infinite age is running to failure."""
    hazard = (ages / mode.scale) ** mode.shape
    served = mode.scale * math.gamma(1 + 1 / mode.shape) * special.gammainc(1 / mode.shape, hazard)
    return (mode.failure_cost - (mode.failure_cost - mode.planned) * np.exp(-hazard)) / served


def _name(mode: Any) -> str:
    return f"{mode.group}, {mode.code}"


def _interval(mode: Any, classes: Mapping[str, Any]) -> float:
    own = classes.get(_name(mode))
    return (own["interval"] or math.inf) if own and own["task"] else mode.today


def savings(parts: Sequence[Any], classes: Mapping[str, Any]) -> Floats:
    """The true yearly saving of the plan, and that of the best ages."""
    found = np.zeros(2)
    for mode in SITE["MODES"]:
        running = YEAR * sum(part.use for part in parts if part.mode == mode)
        today, planned = true_rate(mode, np.array([mode.today, _interval(mode, classes)]))
        best = true_rate(mode, mode.scale * np.geomspace(0.01, 100, 4001)).min()
        found += running * (today - np.array([planned, best]))
    return found


def next_year(parts: Sequence[Any], plan: Mapping[str, Any], rng: np.random.Generator) -> float:
    """A part gets its first job on the listed date, unless it fails before."""
    first: dict[tuple[str, str], float] = {}
    for job in (each for each in plan["work"] if each["year"] == 1):
        first.setdefault((job["asset"], job["name"]), job["due_in"])
    cost = 0.0
    for part in parts:
        mode, left = part.mode, YEAR * part.use
        job, failure = first.get((part.tag, _name(mode)), math.inf) * left, part.life - part.age
        while min(job, failure) < left:
            left -= min(job, failure)
            cost += SITE["order_cost"](mode.planned if job < failure else mode.repair, rng)
            cost += mode.outage * mode.hourly * (failure <= job)
            job, failure = _interval(mode, plan["classes"]), mode.scale * rng.weibull(mode.shape)
    return cost


def trial(seed: int, text: str) -> list[float]:
    files, parts = SITE["simulate"](seed)
    plan = run_study(text, files).data["results"]["plan"]["cases"][0]["values"]
    cost, ends = next_year(parts, plan, streams("next year", seed)[0]), plan["years"][0]["cost"]
    true, attainable = savings(parts, plan["classes"])
    claimed = plan["saving_rate"]
    return [
        *(true, attainable, YEAR * claimed["value"], cost, ends["value"]),
        ends["lower"] <= cost <= ends["upper"],
        plan["backtest"]["held"],
        claimed["lower"] <= true / YEAR <= claimed["upper"],
    ]


def report(samples: int = 300) -> None:
    text = study()
    found = np.array([trial(seed, text) for seed in range(100, 100 + samples)])
    true, attainable, claimed, cost, forecast = found[:, :5].T
    shares = (
        true.sum() / attainable.sum(),
        np.quantile(true / attainable, 0.05),
        claimed.sum() / true.sum(),
        forecast.sum() / cost.sum(),
    )
    names = (
        "Share of the attainable saving that is captured",
        "The same, in the worst twentieth of histories",
        "Saving claimed, over the true saving",
        "Next year's cost forecast, over the true cost",
        "The 90% interval holds next year's cost",
        "The backtest's interval holds the failures",
        "The 90% bounds hold the true saving",
    )
    cells = [*(f"{100 * each:.1f}" for each in shares), *AIM.cells(found[:, 5:])]
    print_table(f"{samples:,} histories", ["Figure", "Percent"], zip(names, cells, strict=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300)
    report(parser.parse_args().samples)
