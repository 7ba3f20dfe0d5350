"""Where tasks run. A task is a function of small arguments and of files in the work folder."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from hts_py.errors import HtsError, HtsWarning, warn
from hts_py.progress import tracked

Task = TypeVar("Task")
Result = TypeVar("Result")

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Workers:
    executor: Executor

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Sequence[Task],
        description: str,
        together: int = 1,
    ) -> Iterator[Result]:
        """Yield results in the order of `tasks`, so that sums never depend on the workers."""
        groups = [tasks[start : start + together] for start in range(0, len(tasks), together)]
        try:
            results = chain.from_iterable(self.executor.map(partial(_run, function), groups))
            for result, messages in tracked(results, len(tasks), description):
                for message in messages:
                    warn(message)
                yield result
        except BrokenExecutor:
            raise HtsError(
                f"A worker process died ({description}), most likely for lack of memory.",
                "Run the command again with fewer --jobs. It resumes from the work folder.",
            ) from None


@contextmanager
def start_workers(jobs: int | None = None) -> Iterator[Workers]:
    """Start `jobs` processes; by default, one a core."""
    # Unlike the standard pool, loky's needs no `__main__` guard and works from a notebook.
    import loky

    if jobs is not None and jobs < 1:
        raise HtsError(f"jobs cannot be {jobs}.", "Give 1 or more.")
    executor = loky.ProcessPoolExecutor(
        jobs or loky.cpu_count(), initializer=_serve, initargs=(os.getpid(),), env=ONE_THREAD
    )
    try:
        yield Workers(executor)
    finally:
        executor.shutdown(kill_workers=True)


def _run(function: Callable[[Any], Any], tasks: Sequence[Any]) -> list[tuple[Any, list[str]]]:
    """Run tasks, carrying their warnings home: a worker's own stderr may be far away."""
    results = []
    for task in tasks:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HtsWarning)
            results.append((function(task), [str(warning.message) for warning in caught]))
    return results


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    import signal

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
