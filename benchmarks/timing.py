"""Timing two pieces of work side by side."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """Our figure and a peer's for the same work, measured in one run."""

    work: str
    ours: float
    peer: str
    theirs: float
    unit: str = "s"

    @property
    def ratio(self) -> float:
        """How many times larger the peer's figure is."""
        return self.theirs / self.ours


def best_time(work: Callable[[], object], repeats: int = 5, calls: int = 1) -> float:
    """Seconds for one call, in the quickest of several rounds: noise only ever adds time."""
    best = math.inf
    for _ in range(repeats):
        start = time.perf_counter()
        for _ in range(calls):
            work()
        best = min(best, (time.perf_counter() - start) / calls)
    return best


def seconds_and_memory(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak memory in GiB as Linux reports it."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 2**20
