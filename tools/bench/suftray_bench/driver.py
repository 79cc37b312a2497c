"""Talks to drivers: programs that time one library from the inside.

The protocol is in `drivers/common/src/protocol.rs`. A driver in any language can speak it.
"""

import os
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

from .errors import BenchError, require_agreement
from .measure import in_turn, medians
from .process import Command, Word, words


@dataclass(frozen=True)
class Answer:
    seconds: float
    total: int
    digest: int


class Driver:
    def __init__(self, command: Command, environment: Mapping[str, str] | None = None) -> None:
        self._name = Path(str(command[0])).name
        self._process = subprocess.Popen(
            words(command),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, **(environment or {})},
        )
        self._read_line()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(BrokenPipeError):
            self._process.communicate()

    def ask(self, *request: Word) -> Answer:
        print(*request, sep="\t", file=self._process.stdin, flush=True)
        seconds, total, digest = self._read_line().split()
        return Answer(float(seconds), int(total), int(digest))

    def share_in_huge_pages(self) -> float:
        """The part of its mapped files that the kernel maps with huge pages."""
        lines = Path(f"/proc/{self._process.pid}/smaps_rollup").read_text().splitlines()[1:]
        sizes = {line.split(":")[0]: int(line.split()[1]) for line in lines}
        return sizes.get("FilePmdMapped", 0) / (sizes["Rss"] - sizes["Anonymous"])

    def _read_line(self) -> str:
        assert self._process.stdout is not None
        line: str = self._process.stdout.readline()
        if not line:
            raise BenchError(f"{self._name} ended with status {self._process.wait()}")
        return line


def race(
    repeats: int, drivers: Mapping[str, Driver], *request: Word
) -> tuple[dict[str, float], int]:
    """Each driver's median time for one request, and the total that all of them agree on."""
    runs = in_turn(repeats, {name: partial(each.ask, *request) for name, each in drivers.items()})
    answers = {name: {(run.total, run.digest) for run in own} for name, own in runs.items()}
    require_agreement(" ".join(words(request)), answers)
    return medians(runs), next(iter(runs.values()))[0].total
