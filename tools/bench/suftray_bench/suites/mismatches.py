"""`locate` with mismatches, against bowtie."""

from collections.abc import Iterator
from itertools import product

from ..bench import Bench, Suite
from ..checks import kept_outputs, same_hits
from ..report import Result, at_least, speedup

# Each further mismatch costs bowtie several times as much, so there are fewer patterns.
_PATTERNS_BY_MISMATCHES = {1: 40_000, 2: 15_000, 3: 5_000}


def _run(bench: Bench) -> Iterator[Result]:
    text = bench.texts.chrx
    index = bench.indexes.warm(text)
    for (mismatches, full), length in product(_PATTERNS_BY_MISMATCHES.items(), (20, 32)):
        number = bench.size(full, quick=full // 20)
        patterns = bench.patterns.fasta(text, length, number)
        commands = {
            "bowtie": bench.peers.bowtie(text, patterns, mismatches),
            "suftray": bench.suftray("locate", "-m", mismatches, index, "-f", patterns),
        }
        times = bench.race(commands, keep_output=True)
        hits = same_hits(bench, kept_outputs(bench, *commands))
        figure = f"`-m {mismatches}`, {number:,} {length}-mers, the same {hits:,} hits: speed"
        yield speedup(figure, times["suftray"], times["bowtie"], at_least(3))


SUITE = Suite(
    "mismatches",
    "`locate -m` on chrX, one thread, against `bowtie -v -a`",
    _run,
    lambda texts: [texts.chrx],
    gigabytes=4,
)
