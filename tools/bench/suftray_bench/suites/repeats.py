"""Building the texts on which suffix sorters crawl."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..checks import count
from ..errors import require_agreement
from ..measure import Usage, median_seconds, peak_bytes
from ..report import MIB, Result, Row, at_most, number, time_ratio
from ..workspace import remove

_SHAPES = {
    "random": "random DNA",
    "one-letter": "one letter",
    "period-2": "period 2",
    "tandem": "a 171-base tandem array",
    "fibonacci": "a Fibonacci word",
    "copies": "50 identical copies",
    "diverged-copies": "50 copies with 0.1% substitutions",
    "all-n": "all N",
    "records-of-20": "records of 20 bases",
}
_BUDGET_MIB = 512
# Too little to sort the text whole, or to hold the names of millions of records.
_TIGHT_MIB = 200
_TIGHT_SHAPES = ("one-letter", "period-2", "tandem", "fibonacci", "copies", "diverged-copies")


def _roomy(bench: Bench, bases: int) -> Iterator[Result]:
    index = bench.scratch / "shaped.idx"
    runs: dict[str, list[Usage]] = {shape: [] for shape in _SHAPES}
    sizes: dict[str, float] = {}
    for _ in range(bench.repeats):
        for shape in _SHAPES:
            text = bench.texts.shaped(shape, bases)
            runs[shape].append(bench.indexes.build(text, index, "--memory", f"{_BUDGET_MIB}M"))
            if shape not in sizes:
                sizes[shape] = bench.indexes.info(index).bytes_per_symbol
                fasta = text.path.read_bytes()
                scanned = fasta.count(b"A") + fasta.count(b"T")
                answers = {"a scan": scanned, "suftray": count(bench, index, "A")}
                require_agreement(f"`count A` in {text.name}", answers)
            remove(index)

    usual = median_seconds(runs["random"])
    for shape, name in _SHAPES.items():
        if shape != "random":
            figure = f"{name}: build time against random DNA"
            yield time_ratio(figure, median_seconds(runs[shape]), usual, at_most(4))
        peak, size = peak_bytes(runs[shape]) / MIB, f"the index: {number(sizes[shape])} bytes/base"
        yield Row(f"{name}: peak memory", peak, "MiB", at_most(_BUDGET_MIB), size)


def _tight(bench: Bench, bases: int) -> Iterator[Result]:
    def build(shape: str) -> Usage:
        text, index = bench.texts.shaped(shape, bases), bench.scratch / "shaped.idx"
        usage = bench.indexes.build(text, index, "--memory", f"{_TIGHT_MIB}M")
        remove(index)
        return usage

    usual = build("random")
    runs = {shape: build(shape) for shape in _TIGHT_SHAPES}
    option = f"`--memory {_TIGHT_MIB}M`"
    for shape, run in runs.items():
        figure = f"{_SHAPES[shape]}, one run with {option}: time against random DNA"
        yield time_ratio(figure, run.seconds, usual.seconds)
    peak = peak_bytes([usual, *runs.values()]) / MIB
    yield Row(f"the highest peak with {option}", peak, "MiB", at_most(_TIGHT_MIB))


def _run(bench: Bench) -> Iterator[Result]:
    bases = bench.size(50_000_000, quick=500_000)
    yield from _roomy(bench, bases)
    yield from _tight(bench, bases)


SUITE = Suite(
    "repeats", f"Building 50 Mbp of repeats with `--memory {_BUDGET_MIB}M`", _run, gigabytes=5
)
