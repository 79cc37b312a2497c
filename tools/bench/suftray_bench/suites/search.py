"""Batched `count` and `locate` in the library, on one thread and one strand, against genedex."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from ..bench import Bench, Suite
from ..driver import Driver, race
from ..measure import in_turn, medians
from ..patterns import Kind
from ..plot import bar_chart
from ..report import Bar, Result, Row, at_least, at_most, duration, speedup, time_ratio
from ..texts import Text
from ..workspace import size_of

Bars = Mapping[tuple[Kind, int], tuple[Bar, ...]]

_CHRX_BARS: Bars = {
    ("present", 32): at_least(3, 4),
    ("present", 150): at_least(12, 15),
    ("present", 20): at_least(1.5, 2),
    ("random", 32): at_least(1, 1.5),
}
_GIGABASE_BARS: Bars = {
    ("present", 32): at_least(2.5, 4),
    ("present", 150): at_least(10, 15),
    ("present", 20): at_least(2),
    ("random", 32): at_least(1.5),
}
# What a unique pattern costs at least: a root slot, an LCP block, a suffix and the text.
_FLOOR_READS = 4
_HUGE = "genedex with huge pages"


def genedex_indexes(bench: Bench, text: Text) -> dict[str, Path]:
    """Two indexes cover both depths and both rates, since `count` never uses the samples."""
    deep = bench.size(13, quick=9)
    return {
        f"genedex, lookup depth {depth}, sampling rate {rate}": (
            bench.peers.genedex_index(text, depth, rate)
        )
        for depth, rate in ((deep, 4), (deep - 1, 1))
    }


def _located_patterns(bench: Bench, text: Text) -> int:
    """A 32-mer of a simulated genome has hundreds of hits on average, so fewer patterns do."""
    return bench.batch if text == bench.texts.chrx else bench.batch // 10


def _floor(bench: Bench, text: Text, ours: Driver, bars: tuple[Bar, ...]) -> Iterator[Result]:
    patterns = bench.patterns.flat(text, 32, bench.batch)
    contestants = {
        "count": lambda: ours.ask("count", *patterns),
        "floor": lambda: ours.ask("floor", _FLOOR_READS * bench.batch),
    }
    times = medians(in_turn(bench.repeats, contestants))
    figure = "`count`, present 32-mers: time against the floor of four prefetched reads"
    yield time_ratio(figure, times["count"] / bench.batch, times["floor"] / bench.batch, bars)
    yield Row("part of the index that is in huge pages", 100 * ours.share_in_huge_pages(), "%")


def _against_genedex(bench: Bench, text: Text, bars: Bars) -> Iterator[Result]:
    indexes = genedex_indexes(bench, text)
    sampled, unsampled = indexes
    bench.indexes.get(text)
    rates: dict[str, dict[str, float]] = {}
    with ExitStack() as stack:
        drivers = {
            name: stack.enter_context(bench.peers.genedex(index)) for name, index in indexes.items()
        }
        drivers[_HUGE] = stack.enter_context(bench.peers.genedex(indexes[sampled], huge_pages=True))
        ours = drivers["suftray"] = stack.enter_context(bench.suftray_driver(text))

        for (kind, length), bar in bars.items():
            patterns = bench.patterns.flat(text, length, bench.batch, kind)
            times, _ = race(bench.repeats, drivers, "count", *patterns)
            each = {name: seconds / bench.batch for name, seconds in times.items()}
            figure, best = f"`count`, {kind} {length}-mers", min(each[sampled], each[unsampled])
            yield speedup(f"{figure}: speed against genedex", each["suftray"], best, bar)
            yield speedup(f"… against {_HUGE}", each["suftray"], each[_HUGE])
            rates[f"{kind} {length}-mers"] = {
                "suftray": 1e-6 / each["suftray"],
                "genedex": 1e-6 / best,
            }
        title = f"Millions of patterns counted a second in {text.name}, on one thread"
        (bench.workspace.plots / f"count-{text.name}.svg").write_text(bar_chart(title, rates))

        number = _located_patterns(bench, text)
        times, hits = race(bench.repeats, drivers, "locate", *bench.patterns.flat(text, 32, number))
        figure = f"`locate`, {number:,} 32-mers, {hits:,} hits: speed against genedex"
        yield speedup(figure, times["suftray"], times[sampled], at_least(5))
        yield speedup(f"… against {_HUGE}", times["suftray"], times[_HUGE])
        yield speedup("… against genedex at sampling rate 1", times["suftray"], times[unsampled])
        yield from _floor(bench, text, ours, at_most(3))

    info = bench.indexes.info(bench.indexes.get(text))
    yield Row("size: suftray", info.bytes_per_symbol, "bytes/base")
    for name, index in indexes.items():
        yield Row(f"size: {name}", size_of(index) / info.symbols, "bytes/base")


def _alone(bench: Bench) -> Iterator[Result]:
    text = bench.texts.human_sized
    # Drawing patterns takes the text's size in memory, which would push the index out.
    counted = {key: bench.patterns.flat(text, key[1], bench.batch, key[0]) for key in _CHRX_BARS}
    number = _located_patterns(bench, text)
    located = bench.patterns.flat(text, 32, number)
    with bench.suftray_driver(text) as ours:
        for (kind, length), patterns in counted.items():
            times, _ = race(bench.repeats, {"suftray": ours}, "count", *patterns)
            yield Row(f"`count`, {kind} {length}-mers", times["suftray"] / bench.batch * 1e9, "ns")
        times, hits = race(bench.repeats, {"suftray": ours}, "locate", *located)
        detail = f"{duration(times['suftray'] / hits)} a hit"
        yield Row(
            f"`locate`, {number:,} 32-mers, {hits:,} hits", times["suftray"] * 1e3, "ms", (), detail
        )
        yield from _floor(bench, text, ours, ())


CHRX = Suite(
    "search",
    "Batched searches on chrX, one thread and one strand, against genedex and the memory floor",
    lambda bench: _against_genedex(bench, bench.texts.chrx, _CHRX_BARS),
    lambda texts: [texts.chrx],
)
GIGABASE = Suite(
    "search-1g",
    "Batched searches on sim-1G, one thread and one strand, against genedex and the memory floor",
    lambda bench: _against_genedex(bench, bench.texts.gigabase, _GIGABASE_BARS),
    lambda texts: [texts.gigabase],
)
HUMAN_SIZED = Suite(
    "search-3g",
    "Batched searches on sim-3.1G, one thread and one strand, against the memory floor",
    _alone,
    lambda texts: [texts.human_sized],
    gigabytes=4,
)
