"""Appending to an index, and what the log costs its readers."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ..bench import Bench, Suite
from ..checks import count
from ..errors import require
from ..indexes import THREADS
from ..measure import Usage, in_turn, median_seconds, medians
from ..report import Result, Row, at_most, duration, time_ratio
from ..texts import write_fasta

_PLASMID_BASES = 10_000
# An append takes milliseconds, most of them the disk's, so it needs more runs than others.
_MORE_REPEATS = 5


def _new_record(bench: Bench, name: str, length: int) -> tuple[Path, str]:
    """A file of random bases, and a pattern that only it holds."""
    bases = "".join(random.Random(name).choices("ACGT", k=length))
    return write_fasta(bench.scratch / f"{name}.fa", [(name, bases.encode())]), bases[-100:]


def _append(bench: Bench, index: Path, fasta: Path, pattern: str) -> Usage:
    """Appends to a copy of the index, which is then `grown.idx` in the scratch directory."""
    copy = bench.indexes.clone(index, "grown.idx")
    usage = bench.stopwatch.run(bench.suftray("append", copy, fasta, threads=THREADS))
    require(count(bench, copy, pattern) > 0, f"{fasta.name} is not found after its append")
    return usage


def _plasmid_times(bench: Bench, indexes: dict[str, Path]) -> dict[str, float]:
    plasmid = _new_record(bench, "plasmid", _PLASMID_BASES)
    appends = {name: partial(_append, bench, index, *plasmid) for name, index in indexes.items()}
    return medians(in_turn(bench.repeats * _MORE_REPEATS, appends))


def _with_log(bench: Bench, index: Path, symbols: int) -> tuple[Path, str]:
    copy = bench.indexes.clone(index, f"log-{symbols}.idx")
    fasta, pattern = _new_record(bench, "filler", symbols)
    bench.stopwatch.run(bench.suftray("append", copy, fasta))
    logged = bench.indexes.info(copy).log_symbols
    require(logged == symbols, f"the log holds {logged:,} symbols, not {symbols:,}")
    require(count(bench, copy, pattern) > 0, "a record in the log is not found")
    return copy, pattern


def _log(bench: Bench, index: Path) -> Iterator[Result]:
    limit = bench.indexes.info(index).log_limit
    full, pattern = _with_log(bench, index, limit)
    replay = bench.race({"count": bench.suftray("count", full, pattern)})["count"]
    yield Row("one `count` that replays a full log", replay, "s", at_most(0.25), f"{limit:,} bases")

    # Both have a log already, so only its length differs. A replay would show as that difference.
    short, _ = _with_log(bench, index, 100)
    long, _ = _with_log(bench, index, limit - _PLASMID_BASES)
    times = _plasmid_times(bench, {"short": short, "long": long})
    figure = "appending 10 kbp does not replay: time with a long log against a short one"
    yield time_ratio(figure, times["long"], times["short"], at_most(2))


def _bacterium(bench: Bench, index: Path) -> Row:
    # A quick run's chrX is no larger than its bacterium, so a merge would be due.
    text = bench.texts.shaped("random", 200_000) if bench.quick else bench.texts.e_coli
    pattern = text.records()[0][1][-100:].decode()
    contestants = {
        "build": partial(bench.indexes.rebuild, text),
        "append": partial(_append, bench, index, text.path, pattern),
    }
    times = medians(in_turn(bench.repeats, contestants))
    trays = bench.indexes.info(bench.scratch / "grown.idx").tray_files
    require(len(trays) == 2, f"the append was to add one tray file, but there are {len(trays)}")
    figure = f"appending {text.name}: time against building it alone"
    return time_ratio(figure, times["append"], times["build"], at_most(1.5))


def _chrx(bench: Bench) -> Iterator[Result]:
    index = bench.indexes.warm(bench.texts.chrx)
    yield from _log(bench, index)
    yield _bacterium(bench, index)


def _human_sized(bench: Bench) -> Iterator[Result]:
    small, large = bench.texts.chrx, bench.texts.human_sized
    times = _plasmid_times(bench, {text.name: bench.indexes.get(text) for text in (small, large)})
    seconds, build = times[large.name], median_seconds(bench.indexes.builds(large))
    figure = f"appending 10 kbp to {large.name}: time against"
    yield time_ratio(f"{figure} the same on {small.name}", seconds, times[small.name], at_most(2))
    detail = f"{duration(seconds)} against {duration(build)}"
    yield Row(f"{figure} its build", seconds / build, "×", at_most(0.001), detail)


SUITE = Suite(
    "append", "Appending to chrX, and replaying the log", _chrx, lambda texts: [texts.chrx]
)
HUMAN_SIZED = Suite(
    "append-3g",
    "Appending to sim-3.1G",
    _human_sized,
    lambda texts: [texts.chrx, texts.human_sized],
    gigabytes=4,
)
