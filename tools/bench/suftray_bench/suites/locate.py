"""`locate` as a whole process, against vmatch."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..checks import same_hits
from ..report import Result, at_least, speedup


def _run(bench: Bench) -> Iterator[Result]:
    text = bench.texts.chrx
    index = bench.indexes.warm(text)
    names = [name for name, _ in text.records()]
    for length, bar in ((32, 5), (150, 4)):
        patterns = bench.patterns.fasta(text, length, bench.batch)
        commands = {
            "vmatch": bench.peers.vmatch(text, patterns),
            "suftray": bench.suftray("locate", index, "-f", patterns),
            "two threads": bench.suftray("locate", index, "-f", patterns, threads=2),
        }
        # This also brings every file into the page cache.
        hits = same_hits(bench, commands, names)
        times = bench.race(commands)
        figure = f"{bench.batch:,} {length}-mers, {hits:,} hits: speed against vmatch"
        yield speedup(figure, times["suftray"], times["vmatch"], at_least(bar))
        figure = "… on two threads against one"
        yield speedup(figure, times["two threads"], times["suftray"], at_least(1.7))


SUITE = Suite(
    "locate",
    "`locate` on chrX as a whole process, both strands, against vmatch",
    _run,
    lambda texts: [texts.chrx],
    gigabytes=3,
)
