"""Exact answers on chrX, with bowtie and samtools as oracles."""

import random
from collections.abc import Iterator

from ..bench import Bench, Suite
from ..checks import same_hits
from ..errors import require_agreement
from ..process import run
from ..programs import installed
from ..report import Checked, Result


def _run(bench: Bench) -> Iterator[Result]:
    text, number = bench.texts.chrx, bench.size(100_000, quick=5_000)
    index = bench.indexes.warm(text)
    for length in (32, 150):
        patterns = bench.patterns.fasta(text, length, number)
        commands = {
            "bowtie": bench.peers.bowtie(text, patterns, mismatches=0),
            "suftray": bench.suftray("locate", index, "-f", patterns),
        }
        yield Checked(
            f"`locate` gives the hits of `bowtie -v 0 -a`, {length}-mers",
            f"{number:,} patterns, {same_hits(bench, commands):,} hits",
        )

    [(name, bases)] = text.records()
    draw = random.Random(1)
    starts = [draw.randint(1, len(bases)) for _ in range(1_000)]
    regions = [f"{name}:{at}-{min(at + draw.randrange(2_000), len(bases))}" for at in starts]
    regions.append(name)
    # samtools writes its index beside the file that it is given.
    link = bench.scratch / text.path.name
    link.symlink_to(text.path)
    outputs = {
        "samtools": run([installed("samtools", "samtools"), "faidx", link, *regions]),
        "suftray": run(bench.suftray("extract", index, *regions)),
    }
    require_agreement("extracted regions", outputs)
    yield Checked("`extract` gives what `samtools faidx` gives", "1,000 regions and the whole")


SUITE = Suite("agreement", "Answers against bowtie and samtools", _run, lambda texts: [texts.chrx])
