"""Reading FASTA, checking an index, and how both grow with their input."""

from collections.abc import Iterator
from functools import partial

from ..bench import Bench, Suite
from ..driver import Driver, race
from ..measure import in_turn, median_seconds, medians, peak_bytes
from ..report import ABOUT, Result, at_least, at_most, memory_ratio, speedup, time_ratio

# These take milliseconds, so more runs cost nothing and steady the medians.
_MORE_REPEATS = 3


def _fasta(bench: Bench) -> Iterator[Result]:
    short_records = bench.texts.shaped("records-of-100", bench.size(10**8, quick=10**6))
    repeats = bench.repeats * _MORE_REPEATS
    with (
        Driver([bench.programs.tool("needletail_driver")]) as theirs,
        Driver([bench.programs.suftray_driver]) as ours,
    ):
        for text in (bench.texts.chrx, short_records):
            times, _ = race(repeats, {"needletail": theirs, "suftray": ours}, "read", text.path)
            figure = f"reading {text.name}: speed against needletail"
            yield speedup(figure, times["suftray"], times["needletail"], at_least(1))
            skim = median_seconds([theirs.ask("skim", text.path) for _ in range(repeats)])
            yield speedup("… when it leaves the line breaks in", times["suftray"], skim)


def _verify(bench: Bench) -> Iterator[Result]:
    index = bench.indexes.warm(bench.texts.chrx)
    times = bench.race(
        {
            "cat": ["cat", *bench.indexes.info(index).tray_files],
            "one": bench.suftray("verify", index),
            "two": bench.suftray("verify", index, threads=2),
        }
    )
    figure = "`verify` on one thread: speed against `cat`"
    yield speedup(figure, times["one"], times["cat"], at_least(0.5))
    yield speedup("… on two threads", times["two"], times["cat"])


def _growth(bench: Bench) -> Iterator[Result]:
    bases = bench.size(10_000_000, quick=300_000)
    small, large = bench.texts.simulated(bases), bench.texts.simulated(10 * bases)
    builds = {text.name: partial(bench.indexes.rebuild, text) for text in (small, large)}
    runs = in_turn(bench.repeats, builds)
    times, bar = medians(runs), at_most(10 * ABOUT)
    figure = f"`build`, {large.name} against {small.name}"
    yield time_ratio(f"{figure}: time", times[large.name], times[small.name], bar)
    peaks = peak_bytes(runs[large.name]), peak_bytes(runs[small.name])
    yield memory_ratio(f"{figure}: peak memory", *peaks, bar)


def _run(bench: Bench) -> Iterator[Result]:
    yield from _fasta(bench)
    yield from _verify(bench)
    yield from _growth(bench)


SUITE = Suite(
    "reading",
    "Reading FASTA against needletail, `verify` against `cat`, and ten times the input",
    _run,
    lambda texts: [texts.chrx],
)
