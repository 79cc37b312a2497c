"""`mappability`, against the `count` that it stands for."""

import random
from collections.abc import Iterator
from pathlib import Path

from ..bench import Bench, Suite
from ..errors import require, require_agreement
from ..measure import Timed, Usage, in_turn, medians
from ..process import run
from ..report import MIB, Checked, Result, Row, at_most, time_ratio
from ..texts import write_fasta

_K = 36
_SAMPLES = 20_000


def _values_at(bedgraph: Path, length: int, positions: list[int]) -> list[int]:
    """The values at ascending positions. Checks that the intervals tile the one record."""
    values: list[int] = []
    covered = 0
    with bedgraph.open() as lines:
        for _, start, end, value in map(str.split, lines):
            require(int(start) == covered, f"the bedGraph jumps from {covered} to {start}")
            covered = int(end)
            while len(values) < len(positions) and positions[len(values)] < covered:
                values.append(int(value))
    require(covered == length, f"the bedGraph ends at {covered}, not {length}")
    return values


def _check(bench: Bench, index: Path, bases: bytes, bedgraph: Path) -> Checked:
    positions = sorted(random.Random(1).sample(range(len(bases) - _K + 1), _SAMPLES))
    kmers = write_fasta(
        bench.scratch / "kmers.fa", ((str(p), bases[p : p + _K]) for p in positions)
    )
    counts = run(bench.suftray("count", index, "-f", kmers)).split()[1::2]
    values = _values_at(bedgraph, len(bases), positions)
    for position, count, value in zip(positions, counts, values, strict=True):
        require_agreement(f"position {position}", {"count": int(count), "mappability": value})
    return Checked("every position is covered, and values are `count`'s", f"{_SAMPLES:,} sampled")


def _run(bench: Bench) -> Iterator[Result]:
    text, bedgraph = bench.texts.chrx, bench.scratch / "mappability.bedgraph"
    patterns = bench.patterns.flat(text, _K, bench.batch)
    index, usages = bench.indexes.get(text), list[Usage]()
    with bench.suftray_driver(text) as driver:

        def count() -> Timed:
            return driver.ask("count-both-strands", *patterns)

        def mappability() -> Timed:
            command = bench.suftray("mappability", "-k", _K, index)
            usages.append(bench.stopwatch.run(command, bedgraph))
            return usages[-1]

        times = medians(in_turn(bench.repeats, {"count": count, "mappability": mappability}))

    [(_, bases)] = text.records()
    yield _check(bench, index, bases, bedgraph)
    # Runs of N cost nothing, and `count` is timed on patterns without them.
    per_position = times["mappability"] / (len(bases) - bases.count(b"N"))
    figure = "time per position outside runs of N, against one batched both-strand `count`"
    yield time_ratio(figure, per_position, times["count"] / bench.batch, at_most(1))
    private = max(usage.private_bytes for usage in usages)
    yield Row("private memory", private / MIB, "MiB", at_most(64), "the bar is that of any reader")


SUITE = Suite(
    "mappability", f"`mappability -k {_K}` on chrX, one thread", _run, lambda texts: [texts.chrx]
)
