"""Where steps run: in this process, on local processes, or on a Dask cluster."""

import pickle
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.metadata import version
from typing import Any

from reliabstudy.errors import Problem, StudyError
from reliabstudy.planner.task import Answer, Task, Workers, in_this_process, perform

_CONNECT_SECONDS = 15
_WORKER_SECONDS = 20
_NUMERICAL_PACKAGES = ("reliabstudy", "numpy", "scipy")


@contextmanager
def open_workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    if scheduler is not None:
        with _cluster(scheduler) as workers:
            yield workers
    elif jobs > 1:
        # Polars' threads do not survive a fork, and the standard library's fresh processes would
        # run the caller's script again. Loky's do neither.
        pool = import_module("loky").ProcessPoolExecutor(jobs)
        try:
            yield lambda tasks: pool.map(perform, tasks) if tasks[1:] else in_this_process(tasks)
        finally:
            pool.shutdown(kill_workers=True)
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
        return map(answer, futures)

    def answer(future: Any) -> Any:
        # A cluster that grows on demand gets its first worker only after its first task.
        idle = 0
        while idle < _WORKER_SECONDS:
            with suppress(TimeoutError):
                return future.result(timeout=1)
            idle = 0 if client.nthreads() else idle + 1
        message = f"the Dask scheduler at {address} has had no worker for {idle} seconds."
        raise StudyError(Problem(f"{message} Start one with: dask worker {address}"))

    with client:
        yield submit


def _versions() -> str:
    return ", ".join(f"{name} {version(name)}" for name in _NUMERICAL_PACKAGES)


def _perform_packed(packed: bytes, expected: str) -> list[Answer]:
    if _versions() != expected:
        message = f"a worker has {_versions()}, but the manifest would record {expected}."
        raise StudyError(Problem(f"{message} Install the same versions on every worker."))
    return perform(pickle.loads(packed))
