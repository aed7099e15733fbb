"""Where steps run: in this process, on local processes, or on a Dask cluster."""

import multiprocessing
import pickle
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version

from reliabstudy.errors import Problem, StudyError
from reliabstudy.planner.task import Answer, Task, Workers, in_this_process, perform

_CONNECT_SECONDS = 15
_NUMERICAL_PACKAGES = ("reliabstudy", "numpy", "scipy")


@contextmanager
def open_workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    if scheduler is not None:
        with _cluster(scheduler) as workers:
            yield workers
    elif jobs > 1:
        # Spawned, since Polars' threads do not survive a fork, and Windows has none.
        pool = ProcessPoolExecutor(jobs, mp_context=multiprocessing.get_context("spawn"))
        try:
            yield lambda tasks: pool.map(perform, tasks) if tasks[1:] else in_this_process(tasks)
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        yield in_this_process


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        client = import_module("distributed").Client(
            address, timeout=_CONNECT_SECONDS, set_as_default=False
        )
    except ImportError:
        raise StudyError(Problem("--scheduler needs Dask. Install the extra 'cluster'.")) from None
    except (OSError, ValueError) as error:
        message = f"no Dask scheduler answers at {address} ({error}). Check the address."
        raise StudyError(Problem(message)) from None
    expected = _versions()

    def submit(tasks: Sequence[Task]) -> Iterable[list[Answer]]:
        # A task travels as bytes inside its call, so the scheduler can replay it if a worker is
        # lost, and Dask does not take the dataclasses apart.
        futures = [
            client.submit(_perform_packed, pickle.dumps(task), expected, pure=False)
            for task in tasks
        ]
        return (future.result() for future in futures)

    with client:
        yield submit


def _versions() -> str:
    return ", ".join(f"{name} {version(name)}" for name in _NUMERICAL_PACKAGES)


def _perform_packed(packed: bytes, expected: str) -> list[Answer]:
    if _versions() != expected:
        message = f"a worker has {_versions()}, but the manifest would record {expected}."
        raise StudyError(Problem(f"{message} Install the same versions on every worker."))
    return perform(pickle.loads(packed))
