"""Whole processes on the exchanger study, beside a process that only imports the libraries."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Comparison, best_time

STUDY = Path(__file__).parents[1] / "studies" / "exchanger.yaml"
IMPORTS = (
    "import numpy, scipy.optimize, matplotlib.pyplot, reportlab.platypus, pydantic, yaml, typer"
)


def _seconds(*arguments: str) -> float:
    command = [sys.executable, *arguments]
    return best_time(partial(subprocess.run, command, check=True, capture_output=True), repeats=3)


def measure() -> Iterator[Comparison]:
    imports = _seconds("-c", IMPORTS)
    with tempfile.TemporaryDirectory() as out:
        run = ("run", str(STUDY), "--out", out)
        for work, arguments, target in (
            ("The exchanger study, with its report", run, "at least 0.33"),
            ("The same with `--no-report`", (*run, "--no-report"), "at least 1"),
            ("`--help`", ("--help",), "at least 3.3"),
        ):
            ours = _seconds("-m", "reliabstudy", *arguments)
            yield Comparison(work, ours, "importing the libraries", imports, target)
