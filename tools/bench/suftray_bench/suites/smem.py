"""Super-maximal exact matches, against bwa."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ..bench import Bench, Suite
from ..errors import require, require_agreement
from ..patterns import read_patterns
from ..report import Checked, Result, at_least, speedup
from ..texts import Text

_READ_LENGTH = 150
_MIN_LENGTH = 19

# For each read: start, end and count.
Smems = defaultdict[str, set[tuple[int, ...]]]


def _bwa_smems(output: Path) -> Smems:
    smems: Smems = defaultdict(set)
    read = ""
    for line in output.read_text().splitlines():
        kind, *fields = line.split("\t")
        if kind == "SQ":
            read = fields[0]
        elif kind == "EM":
            smems[read].add(tuple(map(int, fields[:3])))
    return smems


def _suftray_smems(output: Path) -> Smems:
    smems: Smems = defaultdict(set)
    for read, *fields in map(str.split, output.read_text().splitlines()):
        smems[read].add(tuple(map(int, fields)))
    return smems


def _crosses_the_end(match: str, tail: str) -> bool:
    """bwa indexes the text followed by its reverse complement, and matches across the join."""
    joined = tail + tail[::-1].translate(str.maketrans("ACGT", "TGCA"))
    return match in joined[len(tail) - len(match) + 1 : len(tail) + len(match) - 1]


def _compare(bench: Bench, text: Text, reads: Path) -> Checked:
    theirs, ours = _bwa_smems(bench.scratch / "bwa"), _suftray_smems(bench.scratch / "suftray")
    require(bool(theirs), "bwa found nothing, so nothing was compared")
    [(_, bases)] = text.records()
    tail, excused = bases[-_READ_LENGTH:].decode().upper(), 0
    for name, read in read_patterns(reads).items():
        only_theirs = theirs[name] - ours[name]
        if any(_crosses_the_end(read[start:end], tail) for start, end, _ in only_theirs):
            excused += 1
        else:
            require_agreement(f"read {name}", {"bwa": theirs[name], "suftray": ours[name]})
    return Checked(
        f"{text.name}: the SMEMs and counts are bwa's",
        f"{sum(map(len, ours.values())):,} SMEMs; {excused} reads left out, where bwa overruns",
    )


def _run(bench: Bench) -> Iterator[Result]:
    number = bench.size(200_000, quick=5_000)
    # bwa puts random bases in place of N.
    for text in (bench.texts.e_coli, bench.texts.chrx_without_n):
        reads = bench.patterns.fasta(text, _READ_LENGTH, number, "reads")
        index = bench.indexes.warm(text)
        commands = {
            "bwa": bench.peers.bwa_fastmap(text, reads, _MIN_LENGTH),
            "suftray": bench.suftray("smem", "-l", _MIN_LENGTH, index, "-f", reads),
        }
        times = bench.race(commands, keep_output=True)
        yield _compare(bench, text, reads)
        figure = f"{text.name}: speed on {number:,} reads"
        yield speedup(figure, times["suftray"], times["bwa"], at_least(3))


SUITE = Suite(
    "smem",
    "`smem` on 150-base reads with 1% errors, one thread, against `bwa fastmap`",
    _run,
    lambda texts: [texts.e_coli],
)
