"""Many processes on one human-sized index, warm and cold."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..bench import Bench, Suite
from ..checks import file_digests
from ..errors import require
from ..measure import evict
from ..process import Command, run
from ..report import KIB, MIB, Result, Row, at_most, duration, number
from .startup import present_patterns, warm_count

_READERS = 8
_NOBODY = 65534


@contextmanager
def _read_only(index: Path) -> Iterator[None]:
    modes = {path: stat.S_IMODE(path.stat().st_mode) for path in (index, *index.iterdir())}
    try:
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


def _private_memory(bench: Bench, index: Path, patterns: Path) -> Row:
    # File modes do not hold root back.
    user = _NOBODY if os.geteuid() == 0 else None
    command: Command = [bench.programs.suftray, "count", index, "-f", patterns]
    alone, *outputs = [bench.scratch / f"counts-{reader}" for reader in range(_READERS + 1)]
    run(command, into=alone)
    with _read_only(index):
        readers = [bench.stopwatch.start(command, output, user) for output in outputs]
        usages = [bench.stopwatch.finish(reader) for reader in readers]
    require(len(set(file_digests([alone, *outputs]))) == 1, "the readers' counts differ")
    largest = max(usage.private_bytes for usage in usages)
    require(largest > 0, "the readers ended before their memory was sampled")
    figure = f"private memory of the largest of {_READERS} readers without write access"
    detail = f"{bench.batch:,} patterns each, all at once; page tables included"
    return Row(figure, largest / MIB, "MiB", at_most(64), detail)


def _cold_count(bench: Bench, index: Path, patterns: list[str]) -> Row:
    usages = []
    for pattern in patterns:
        evict(index)
        usages.append(bench.stopwatch.run([bench.programs.suftray, "count", index, pattern]))
    sizes = [usage.disk_bytes_read for usage in usages]
    require(min(sizes) > 0, "a cold count read nothing: is the work directory on a disk?")
    detail = (
        f"the most of {len(sizes)} patterns; the least {number(min(sizes) / KIB)} KiB, "
        f"the slowest {duration(max(usage.seconds for usage in usages))}"
    )
    return Row("read from disk by one cold `count`", max(sizes) / MIB, "MiB", at_most(2), detail)


def _run(bench: Bench) -> Iterator[Result]:
    text = bench.texts.human_sized
    batch = bench.patterns.fasta(text, 32, bench.batch)
    yield warm_count(bench, text)
    index = bench.indexes.get(text)
    yield _private_memory(bench, index, batch)
    yield _cold_count(bench, index, present_patterns(bench, text))


SUITE = Suite(
    "readers-3g",
    "Start-up, shared memory and cold reads on sim-3.1G",
    _run,
    lambda texts: [texts.human_sized],
    gigabytes=4,
)
