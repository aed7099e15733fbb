"""The work-order benchmark's study, as an engineer would script it with pandas and surpyval."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from surpyval import Weibull

START, END = pd.Timestamp("2015-01-01"), pd.Timestamp("2024-12-31")
DEFINITIONS = {
    "forced": (["CATS"], ["CATS", "OVHL"]),
    "major": (["CATS", "PRVN"], ["CATS", "PRVN", "OVHL"]),
    "any": (["CATS", "PRVN", "LEAK"], ["CATS", "PRVN", "LEAK", "OVHL"]),
}


def lives_of(
    log: pd.DataFrame, failures: list[str], renewals: list[str], ledger: Path
) -> pd.DataFrame:
    inside = log["time"].between(START, END)
    rows = log[inside & log["code"].isin(renewals)].assign(
        failed=lambda t: t["code"].isin(failures)
    )
    rows = rows.sort_values(["asset", "time", "failed"], ascending=[True, True, False])
    events = rows[~rows.duplicated(["asset", "time"])]
    fate = pd.Series(np.where(inside, "ignored", "outside_window"), index=log.index)
    fate[rows.index] = "merged"
    fate[events.index] = np.where(events["failed"], "failure", "renewal")
    log.assign(fate=fate).to_csv(ledger)
    # The first life is dropped, so each event begins a life that the asset's next event ends.
    following = events.groupby("asset")[["time", "failed"]].shift(-1)
    lives = events[["asset"]].assign(
        age=(following["time"].fillna(END) - events["time"]).dt.days,
        failed=following["failed"].eq(True),
    )
    lives.to_csv(ledger.with_suffix(".lives.csv"))
    return lives[lives["age"] > 0]


def main(folder: Path) -> None:
    log = pd.read_csv(folder / "log.csv", parse_dates=["time"])
    register = pd.read_csv(folder / "register.csv")
    results = {}
    for name, codes in DEFINITIONS.items():
        lives = lives_of(log, *codes, folder / f"peer-{name}.csv").merge(register, on="asset")
        for group, own in lives.groupby("group"):
            model = Weibull.fit(x=own["age"].to_numpy(float), c=(~own["failed"]).to_numpy(int))
            bounds = model.param_cb("beta", alpha_ci=0.1)
            results[f"{name},{group}"] = [float(model.params[1]), *np.ravel(bounds).tolist()]
    (folder / "peer.json").write_text(json.dumps(results), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
