"""A thousand appends, and the compaction that follows them."""

from collections.abc import Iterator
from pathlib import Path

from ..bench import Bench, Suite
from ..checks import file_digests
from ..errors import require_agreement
from ..indexes import THREADS
from ..measure import Usage, in_turn, medians, peak_bytes
from ..process import run
from ..report import MIB, Checked, Result, Row, at_most, duration, time_ratio
from ..texts import write_fasta

_PIECE_BASES = 200_000
_BUDGET_MIB = 1024


def _pieces(bench: Bench, number: int) -> list[tuple[str, bytes]]:
    # The generator rounds each chromosome down, so it is asked for a little more.
    text = bench.texts.simulated((number + 1) * _PIECE_BASES)
    bases = b"".join(sequence for _, sequence in text.records())
    return [(f"piece{n}", bases[n * _PIECE_BASES : (n + 1) * _PIECE_BASES]) for n in range(number)]


def _append_each(bench: Bench, index: Path, pieces: list[tuple[str, bytes]]) -> Row:
    run(bench.suftray("build", "--alphabet", "dna", "-o", index))
    seconds, most = [], 0
    for piece in pieces:
        fasta = write_fasta(bench.scratch / "piece.fa", [piece])
        command = bench.suftray("append", "--alphabet", "dna", index, fasta, threads=THREADS)
        seconds.append(bench.stopwatch.run(command).seconds)
        trays = len(bench.indexes.info(index).tray_files)
        most = max(most, trays)
    detail = (
        f"{trays} at the end; {duration(sum(seconds))} in all, the slowest {duration(max(seconds))}"
    )
    figure = f"the most tray files during {len(pieces):,} appends of 200 kbp"
    return Row(figure, most, "", at_most(16), detail)


def _run(bench: Bench) -> Iterator[Result]:
    pieces = _pieces(bench, bench.size(1_000, quick=11))
    grown, fresh = bench.scratch / "appended.idx", bench.scratch / "fresh.idx"
    yield _append_each(bench, grown, pieces)

    whole = bench.texts.temporary("pieces", write_fasta(bench.scratch / "pieces.fa", pieces))
    budget = ("--memory", f"{_BUDGET_MIB}M")

    def compact() -> Usage:
        copy = bench.indexes.clone(grown, "compacted.idx")
        return bench.stopwatch.run(bench.suftray("compact", *budget, copy, threads=THREADS))

    def build() -> Usage:
        return bench.indexes.build(whole, fresh, *budget)

    runs = in_turn(bench.repeats, {"build": build, "compact": compact})
    times = medians(runs)
    figure = "`compact`: time against a fresh build"
    yield time_ratio(figure, times["compact"], times["build"], at_most(1.1))
    peak = peak_bytes(runs["compact"]) / MIB
    yield Row(f"`compact {' '.join(budget)}`: peak memory", peak, "MiB", at_most(_BUDGET_MIB))
    digests = {
        index.name: file_digests(bench.indexes.info(index).tray_files)
        for index in (fresh, bench.scratch / "compacted.idx")
    }
    require_agreement("the tray's bytes", digests)
    yield Checked("`compact` gives the fresh build's bytes")


SUITE = Suite("compact", "A thousand appends, then `compact`", _run, gigabytes=7)
