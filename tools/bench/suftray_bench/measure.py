"""Measures whole processes, and lets contestants take turns."""

import os
import statistics
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

from .process import Command, failure, words
from .programs import Programs


class Timed(Protocol):
    @property
    def seconds(self) -> float: ...


T = TypeVar("T", bound=Timed)


@dataclass(frozen=True)
class Usage:
    seconds: float
    # ru_maxrss, which includes mapped pages of files.
    peak_bytes: int
    # Anonymous memory and page tables, sampled every 10 ms.
    private_bytes: int
    disk_bytes_read: int


class Stopwatch:
    def __init__(self, programs: Programs) -> None:
        self._programs = programs

    def run(self, command: Command, into: Path | None = None) -> Usage:
        """Runs a command. Its output is thrown away unless it goes `into` a file."""
        return self.finish(self.start(command, into))

    def start(
        self, command: Command, into: Path | None = None, user: int | None = None
    ) -> subprocess.Popen[bytes]:
        with (into or Path(os.devnull)).open("wb") as output:
            return subprocess.Popen(
                words([self._programs.tool("stopwatch"), *command]),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                user=user,
                group=user,
                extra_groups=None if user is None else [],
            )

    @staticmethod
    def finish(process: subprocess.Popen[bytes]) -> Usage:
        _, errors = process.communicate()
        if process.returncode != 0:
            assert isinstance(process.args, list)
            raise failure(process.args[1:], errors)
        seconds, peak, private, read = errors.splitlines()[-1].split()
        return Usage(float(seconds), int(peak), int(private), int(read))


def in_turn(repeats: int, contestants: Mapping[str, Callable[[], T]]) -> dict[str, list[T]]:
    """Alternates the contestants, so that a drift in the machine's speed touches all alike."""
    runs: dict[str, list[T]] = {name: [] for name in contestants}
    for _ in range(repeats):
        for name, contestant in contestants.items():
            runs[name].append(contestant())
    return runs


def median_seconds(runs: Sequence[Timed]) -> float:
    return statistics.median(run.seconds for run in runs)


def medians(runs: Mapping[str, Sequence[Timed]]) -> dict[str, float]:
    return {name: median_seconds(own) for name, own in runs.items()}


def peak_bytes(runs: Sequence[Usage]) -> int:
    """A budget is a promise, so the worst run counts."""
    return max(run.peak_bytes for run in runs)


def evict(path: Path) -> None:
    """Drops a file, or a directory's files, from the page cache, unless a process maps them."""
    for file in path.iterdir() if path.is_dir() else [path]:
        with file.open("rb") as opened:
            os.fsync(opened.fileno())
            os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
