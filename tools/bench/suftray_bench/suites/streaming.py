"""The memory of `locate`, with very many hits and with very many patterns."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..errors import require
from ..indexes import THREADS
from ..process import pipe
from ..report import ABOUT, MIB, Result, Row, at_most, duration, memory_ratio, number


def _many_hits(bench: Bench) -> Row:
    # Every base of this text is an A on one of the strands.
    hits = bench.size(100_000_000, quick=2_000_000)
    index = bench.indexes.warm(bench.texts.shaped("random-at", hits))
    command = bench.suftray("locate", index, "A", threads=THREADS)
    lines = int(pipe(command, ["wc", "-l"]))
    require(lines == hits, f"`locate A` gives {lines:,} hits, not {hits:,}")
    usage = bench.stopwatch.run(command)
    return Row(
        f"peak memory for one pattern with {hits:,} hits, mapped pages included",
        usage.peak_bytes / hits,
        "bytes/hit",
        at_most(8 * ABOUT),
        f"{number(usage.private_bytes / hits)} of them private; one run, {duration(usage.seconds)}",
    )


def _many_patterns(bench: Bench) -> Iterator[Result]:
    # So small an index that the fewer patterns map all of it, too.
    text = bench.texts.e_coli
    index, few, many = bench.indexes.warm(text), bench.batch // 2, bench.batch * 10
    small, large = (
        bench.stopwatch.run(
            bench.suftray("locate", index, "-f", bench.patterns.fasta(text, 32, n), threads=THREADS)
        )
        for n in (few, many)
    )
    figure = f"peak memory for {many:,} patterns against {few:,}"
    yield memory_ratio(figure, large.peak_bytes, small.peak_bytes, at_most(ABOUT))
    yield Row(f"private memory for {many:,} patterns", large.private_bytes / MIB, "MiB")


def _run(bench: Bench) -> Iterator[Result]:
    yield _many_hits(bench)
    yield from _many_patterns(bench)


SUITE = Suite("streaming", "The memory of `locate`", _run, lambda texts: [texts.e_coli])
