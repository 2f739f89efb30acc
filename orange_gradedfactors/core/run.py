"""What every method needs while it runs: threads, progress and a way to be cancelled."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Self

Progress = Callable[[float], object]
Job = Callable[[], object]


def available_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


class Run:
    """One fit's threads and progress. Whatever `progress` raises ends the fit."""

    def __init__(self, threads: int | None = None, progress: Progress | None = None) -> None:
        self.threads = threads or available_threads()
        self._progress = progress
        self._done = 0.0
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown()

    def report(self, done: float = 0.0) -> None:
        """Tell the caller the share done, which never falls; with no share, just give it a turn."""
        self._done = max(self._done, min(done, 1.0))
        if self._progress is not None:
            self._progress(self._done)

    def part(self, start: float, end: float) -> Run:
        """A run on the same threads whose progress fills this one's from `start` to `end`."""
        part = Run(self.threads, lambda done: self.report(start + (end - start) * done))
        part._pool = self._threads()
        return part

    @contextmanager
    def beside(self, jobs: Sequence[Job]) -> Iterator[None]:
        """Do the jobs on the other threads, at most one on each, while the block runs."""
        others = [self._threads().submit(job) for job in jobs]
        try:
            yield
        finally:
            wait(others)
        for other in others:
            other.result()

    def each(self, jobs: Sequence[Job]) -> None:
        """Do the jobs, a round of one a thread at a time, and report after each round."""
        for first in range(0, len(jobs), self.threads):
            with self.beside(jobs[first + 1 : first + self.threads]):
                jobs[first]()
            self.report((first + self.threads) / len(jobs))

    def _threads(self) -> ThreadPoolExecutor:
        if self._pool is None:
            self._pool = ThreadPoolExecutor(max(1, self.threads - 1), "gradedfactors")
        return self._pool
