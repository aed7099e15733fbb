"""What the benchmarks of calibration share: seeded streams, simulated data, and their tables."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import reliabstudy
from reliabstudy.stats.arrays import Floats
from reliabstudy.stats.estimate import Estimate
from reliabstudy.stats.lives.draws import seeded
from reliabstudy.stats.observations.groups import Categories
from reliabstudy.stats.observations.recurrent_data import RecurrentData

SEED = 1975
_FEWEST_TRIALS = 100


@dataclass(frozen=True)
class Aim:
    """The percentages between which a share should lie."""

    least: float
    most: float

    def cells(self, trials: ArrayLike) -> list[str]:
        """The share of each column, in bold where it misses. NaN is a trial that does not count."""
        return [self._cell(each[~np.isnan(each)]) for each in np.array(trials, dtype=float).T]

    def _cell(self, outcomes: Floats) -> str:
        if outcomes.size < _FEWEST_TRIALS:
            return "–"
        share = round(100 * float(outcomes.mean()), 1)
        return f"{share:.1f}" if self.least <= share <= self.most else f"**{share:.1f}**"


def streams(*design: object) -> list[np.random.Generator]:
    """One for a row's data and one for the method, so that a changed method meets the same data."""
    return seeded(SEED, repr(design)).spawn(2)


def holds(estimate: Estimate, truth: float) -> bool:
    return (estimate.lower or 0) <= truth <= (np.inf if estimate.upper is None else estimate.upper)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        cells = (f"{each:,}" if isinstance(each, int) else str(each) for each in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()


def recurrent(times: Sequence[Floats], ends: Floats) -> RecurrentData:
    """Assets watched from age zero, each with those of its rising `times` that its window holds."""
    seen = [each[each < end] for each, end in zip(times, ends, strict=True)]
    owner = np.arange(len(ends)).repeat([len(each) for each in seen])
    names = Categories.of([str(row) for row in range(len(ends))])
    return RecurrentData(names, np.zeros(len(ends)), ends, owner, np.concatenate(seen))


def windows(assets: int, equal: bool) -> Floats:
    """Of mean length one. Unequal ones run from a quarter of that to seven times the shortest."""
    return np.ones(assets) if equal else np.linspace(0.25, 1.75, assets)


def run_study(text: str, tables: Mapping[str, Sequence[str]]) -> reliabstudy.Results:
    """Through the public API, with the lines of each table as a file beside the study."""
    with tempfile.TemporaryDirectory() as name:
        for file, lines in {**tables, "study.yaml": [text]}.items():
            Path(name, file).write_text("\n".join(lines), encoding="utf-8")
        return reliabstudy.run(Path(name, "study.yaml"), out=Path(name, "out"), report=False)
