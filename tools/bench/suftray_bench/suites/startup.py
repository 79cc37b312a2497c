"""One `count` from a new process."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..checks import count
from ..errors import require
from ..measure import median_seconds
from ..patterns import read_patterns
from ..report import Result, Row, at_most
from ..texts import Text

_PROCESSES = 50


def present_patterns(bench: Bench, text: Text) -> list[str]:
    return list(read_patterns(bench.patterns.fasta(text, 32, _PROCESSES)).values())


def warm_count(bench: Bench, text: Text) -> Row:
    patterns = present_patterns(bench, text)
    index = bench.indexes.warm(text)
    require(all(count(bench, index, each) for each in patterns), "a present pattern counts 0")
    runs = [bench.stopwatch.run([bench.programs.suftray, "count", index, p]) for p in patterns]
    figure = f"one warm `count` from a new process, {text.name}"
    return Row(figure, median_seconds(runs) * 1e3, "ms", at_most(5), f"median of {len(runs)}")


def _run(bench: Bench) -> Iterator[Result]:
    yield warm_count(bench, bench.texts.chrx)
    records = bench.size(1_000_000, quick=10_000)
    yield warm_count(bench, bench.texts.shaped("records-of-100", 100 * records))


SUITE = Suite(
    "startup",
    "One `count` from a new process, on chrX and on a million records",
    _run,
    lambda texts: [texts.chrx],
)
