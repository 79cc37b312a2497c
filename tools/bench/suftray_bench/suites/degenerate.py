"""Degenerate primers, against seqkit."""

import random
from collections.abc import Iterator
from pathlib import Path

from ..bench import Bench, Suite
from ..checks import kept_outputs, same_hits
from ..patterns import read_patterns
from ..process import Command
from ..programs import installed
from ..report import Checked, Result, speedup
from ..texts import Text, write_fasta

_CODES_THAT_COVER = {"A": "RWMDHVN", "C": "YSMBHVN", "G": "RSKBDVN", "T": "YWKBDHN"}
_CODES_PER_PRIMER = 4


def _primers(bench: Bench, text: Text, number: int) -> Path:
    draw, primers = random.Random(1), []
    for name, sample in read_patterns(bench.patterns.fasta(text, 20, number)).items():
        # The short ones have many hits.
        primer = list(sample[: draw.randint(10, 20)])
        for place in draw.sample(range(len(primer)), _CODES_PER_PRIMER):
            primer[place] = draw.choice(_CODES_THAT_COVER[primer[place]])
        primers.append((name, "".join(primer).encode()))
    return write_fasta(bench.scratch / "primers.fa", primers)


def _run(bench: Bench) -> Iterator[Result]:
    text, number = bench.texts.e_coli, bench.size(50, quick=5)
    primers, seqkit = _primers(bench, text, number), installed("seqkit", "seqkit")
    commands: dict[str, Command] = {
        "seqkit": [seqkit, "locate", "-j", "1", "-d", "-i", "--bed", "-f", primers, text.path],
        "suftray": bench.suftray("locate", "--iupac", bench.indexes.warm(text), "-f", primers),
    }
    seconds = {
        tool: bench.stopwatch.run(command, bench.scratch / tool).seconds
        for tool, command in commands.items()
    }
    hits = same_hits(bench, kept_outputs(bench, *commands))
    yield Checked("the hits are seqkit's", f"{number} primers, {hits:,} hits")
    yield speedup("speed against seqkit's scan, one run", seconds["suftray"], seconds["seqkit"])


SUITE = Suite("iupac", "`locate --iupac` on E. coli, against `seqkit locate -d -i`", _run)
