"""How often a forecast's 90% prediction interval holds the number of failures that then occurs.

Each replicate runs a fleet with Weibull lives to the present, fits its failures, forecasts the
survivors through the public API, and counts what the same fleet does next.
"""

import argparse
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import reliabstudy

SEED = 2026
SHAPE, UNITS = 2.0, 500
TODAY, HORIZON = 1.0, 0.5
MODELS = {"fit": "kind: fit, bounds: fisher", "weibayes": f"kind: weibayes, shape: {SHAPE}"}


@dataclass(frozen=True)
class Coverage:
    forecasts: int
    plug_in: float
    with_draws: float


def coverage(model: str, expected_failures: int, replicates: int) -> Coverage:
    """Replicates that allow no estimate are left out, as a user would get no forecast."""
    rng = np.random.default_rng([SEED, expected_failures])
    scale = TODAY / (-math.log1p(-expected_failures / UNITS)) ** (1 / SHAPE)
    lives = scale * rng.weibull(SHAPE, (replicates, UNITS))
    rows = ["fleet,time,status,count"]
    for index, fleet in enumerate(lives):
        rows += [f"f{index},{life},failed,1" for life in fleet[fleet <= TODAY]]
        rows.append(f"f{index},{TODAY},suspended,{np.sum(fleet > TODAY)}")
    study = f"""
format: 1
title: Coverage
time_unit: years
datasets:
  lives: {{kind: life, file: lives.csv}}
steps:
  life: {{{MODELS[model]}, data: lives, by: fleet}}
  ahead:
    kind: forecast
    model: life
    fleet: lives
    by: fleet
    period: {HORIZON}
    next_failures: 0
    cases: {{plug_in: {{draws: 0}}, with_draws: {{}}}}
"""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "lives.csv").write_text("\n".join(rows), encoding="utf-8")
        (folder / "study.yaml").write_text(study, encoding="utf-8")
        results = reliabstudy.run(folder / "study.yaml", out=folder / "out", report=False)
    held = []
    for index, fleet in enumerate(lives):
        if results[f"ahead[f{index},plug_in].status"] == "ok":
            came = np.sum((fleet > TODAY) & (fleet <= TODAY + HORIZON))
            totals = (f"ahead[f{index},{case}].total" for case in ("plug_in", "with_draws"))
            held.append([results[f"{at}.lower"] <= came <= results[f"{at}.upper"] for at in totals])
    return Coverage(len(held), *np.mean(held, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=400)
    replicates = parser.parse_args().replicates
    print("| Model | Expected failures so far | Forecasts | `draws: 0` | Default |")
    print("|---|---|---|---|---|")
    for model in MODELS:
        for failures in (3, 10, 30):
            found = coverage(model, failures, replicates)
            shares = f"{found.plug_in:.1%} | {found.with_draws:.1%}"
            print(f"| `{model}` | {failures} | {found.forecasts} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
