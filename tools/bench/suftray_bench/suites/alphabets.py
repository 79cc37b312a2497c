"""Proteins, bytes and tokens, against a plain suffix array and genedex."""

from collections.abc import Iterator
from contextlib import ExitStack

from ..bench import Bench, Suite
from ..driver import race
from ..indexes import THREADS
from ..measure import Timed, in_turn, medians
from ..report import Result, Row, at_least, at_most, number, speedup, time_ratio
from ..texts import Text
from ..workspace import size_of

_PATTERN_SYMBOLS = 12
_SEARCH = "binary search"


def _one_text(bench: Bench, text: Text) -> Iterator[Result]:
    # With 22 letters, these lookup tables are about as large as DNA's of depths 11 and 13.
    depths = (bench.size(5, quick=3), bench.size(6, quick=4)) if text.alphabet == "protein" else ()
    genedex = {f"genedex, depth {n}": bench.peers.genedex_index(text, n, 4) for n in depths}
    with ExitStack() as stack:
        libsais = stack.enter_context(bench.peers.libsais(text))

        def sort() -> Timed:
            return libsais.ask("sort", THREADS)

        def build() -> Timed:
            return bench.indexes.rebuild(text)

        times = medians(in_turn(bench.repeats, {"libsais": sort, "suftray": build}))
        figure = f"{text.name}: `build` time against libsais's suffix array and LCP"
        yield time_ratio(figure, times["suftray"], times["libsais"], at_most(2.5))

        drivers = {
            name: stack.enter_context(bench.peers.genedex(genedex[name])) for name in genedex
        }
        drivers |= {_SEARCH: libsais, "suftray": stack.enter_context(bench.suftray_driver(text))}
        patterns = bench.patterns.flat(text, _PATTERN_SYMBOLS, bench.batch)
        times, _ = race(bench.repeats, drivers, "count", *patterns)

    each = {name: seconds / bench.batch for name, seconds in times.items()}
    figure = f"{text.name}: `count` speed against"
    yield speedup(f"{figure} a {_SEARCH}", each["suftray"], each[_SEARCH], at_least(5))
    info = bench.indexes.info(bench.indexes.get(text))
    sizes = f"{number(info.bytes_per_symbol)} in all; a plain suffix array: 4 beyond the text"
    if genedex:
        best = min(genedex, key=each.__getitem__)
        yield speedup(f"{figure} {best}", each["suftray"], each[best], at_least(2))
        for name, index in genedex.items():
            sizes += f"; {name}: {number(size_of(index) / info.symbols)} in all"
    beyond = (info.bytes - info.text_bytes) / info.symbols
    yield Row(f"{text.name}: size beyond the text", beyond, "bytes/symbol", at_most(10), sizes)


def _run(bench: Bench) -> Iterator[Result]:
    for text in (bench.texts.proteins, bench.texts.english, bench.texts.english_tokens):
        yield from _one_text(bench, text)


SUITE = Suite(
    "alphabets",
    f"Proteins, English and English as tokens, with present patterns of {_PATTERN_SYMBOLS} symbols",
    _run,
)
