"""Building chrX, against sufr."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..indexes import THREADS
from ..measure import Usage, in_turn, medians, peak_bytes
from ..report import MIB, Result, Row, at_least, at_most, number, speedup
from ..workspace import remove, size_of


def _run(bench: Bench) -> Iterator[Result]:
    text, output = bench.texts.chrx, bench.scratch / "index.sufr"

    def sufr() -> Usage:
        remove(output)
        return bench.stopwatch.run(
            [bench.programs.sufr, "-t", THREADS, "create", "--dna", "-o", output, text.path]
        )

    runs = in_turn(bench.repeats, {"sufr": sufr, "suftray": lambda: bench.indexes.rebuild(text)})
    times = medians(runs)
    yield speedup("`build` speed against sufr", times["suftray"], times["sufr"], at_least(4))
    theirs = f"sufr: {number(peak_bytes(runs['sufr']) / MIB)} MiB"
    yield Row("peak memory", peak_bytes(runs["suftray"]) / MIB, "MiB", detail=theirs)
    info = bench.indexes.info(bench.indexes.get(text))
    theirs = f"sufr: {number(size_of(output) / info.symbols)}"
    yield Row("index size", info.bytes_per_symbol, "bytes/base", at_most(7), theirs)


SUITE = Suite("build", "Building chrX on two threads, against sufr", _run)
