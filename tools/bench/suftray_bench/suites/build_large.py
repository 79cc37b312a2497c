"""Building gigabases: against libsais, within budgets, and beyond what 32 bits hold."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..checks import count, file_digests, found_at_origins
from ..errors import require, require_agreement
from ..indexes import THREADS
from ..measure import Timed, Usage, in_turn, median_seconds, medians, peak_bytes
from ..process import Word
from ..report import GIB, Checked, Result, Row, at_least, at_most, duration, time_ratio
from ..workspace import remove


def _memory(figure: str, usage: Usage, gibibytes: int) -> Row:
    detail = f"one run, {duration(usage.seconds)}"
    return Row(
        f"peak memory of {figure}", usage.peak_bytes / GIB, "GiB", at_most(gibibytes), detail
    )


def _gigabase(bench: Bench) -> Iterator[Result]:
    text = bench.texts.gigabase
    with bench.peers.libsais(text) as driver:

        def libsais() -> Timed:
            answer = driver.ask("sort", THREADS)
            driver.ask("forget")
            return answer

        def suftray() -> Timed:
            return bench.indexes.rebuild(text)

        times = medians(in_turn(bench.repeats, {"libsais": libsais, "suftray": suftray}))
    figure = "whole `build`: time against libsais's suffix array and LCP alone"
    yield time_ratio(figure, times["suftray"], times["libsais"], at_most(1))
    yield Row("peak memory", peak_bytes(bench.indexes.builds(text)) / GIB, "GiB", at_most(8))
    info = bench.indexes.info(bench.indexes.get(text))
    yield Row("index size", info.bytes_per_symbol, "bytes/base")


def _human_sized(bench: Bench) -> Iterator[Result]:
    text, smaller, indexes = bench.texts.human_sized, bench.texts.gigabase, bench.indexes
    smaller_seconds = median_seconds(indexes.builds(smaller))
    smaller_per_base = smaller_seconds / indexes.info(indexes.get(smaller)).symbols
    remove(indexes.path(smaller))

    # One after the other, so that the disk never holds both.
    frugal = bench.scratch / "frugal.idx"
    yield _memory("`build --memory 4G`", indexes.build(text, frugal, "--memory", "4G"), 4)
    digests = {"--memory 4G": file_digests(indexes.info(frugal).tray_files)}
    remove(frugal)
    usage = indexes.rebuild(text)
    yield _memory("`build` with the default budget", usage, 8)
    index = indexes.get(text)
    info = indexes.info(index)
    yield Row("tray files", len(info.tray_files), "", at_most(1))
    yield Row("index size", info.bytes_per_symbol, "bytes/base", at_most(7, 6.5))
    figure = f"build time per base against that of {smaller.name}"
    yield time_ratio(figure, usage.seconds / info.symbols, smaller_per_base, at_most(1.5))
    require_agreement("the tray's bytes", digests | {"default": file_digests(info.tray_files)})
    yield Checked("both budgets give the same bytes")
    yield found_at_origins(bench, text, index, far=bench.size(2**31, quick=2**22))

    verify = bench.suftray("verify", "--deep", "--memory", "8G", index, threads=THREADS)
    yield _memory("`verify --deep --memory 8G`, which passes", bench.stopwatch.run(verify), 8)


def _beyond_32_bits(bench: Bench) -> Iterator[Result]:
    bases, boundary = bench.size(4_500_000_000, quick=4_500_000), bench.size(2**32, quick=2**22)
    text, index = bench.texts.shaped("random-at", bases), bench.scratch / "large.idx"
    options: list[Word] = ["--max-tray-symbols", boundary - 1] if bench.quick else []
    usage = bench.indexes.build(text, index, *options)
    yield Row("build time", usage.seconds, "s", detail="one run")
    yield Row("peak memory", usage.peak_bytes / GIB, "GiB")
    info = bench.indexes.info(index)
    yield Row("tray files", len(info.tray_files), "", at_least(2))
    yield Row("index size", info.bytes_per_symbol, "bytes/base")
    # Every base is an A on one of the strands.
    found = count(bench, index, "A")
    require(found == bases, f"`count A` is {found:,}, not {bases:,}")
    yield Checked(f"`count A` is right, and passes {boundary:,}", f"{found:,}")
    yield found_at_origins(bench, text, index, far=boundary)


GIGABASE = Suite(
    "build-1g", "Building sim-1G on two threads, against libsais", _gigabase, gigabytes=9
)
HUMAN_SIZED = Suite(
    "build-3g",
    "Building and verifying sim-3.1G on two threads, within memory budgets",
    _human_sized,
    lambda texts: [texts.gigabase],
    gigabytes=26,
)
BEYOND_32_BITS = Suite(
    "build-4g", "4.5 Gbp of random A and T, in several tray files", _beyond_32_bits, gigabytes=42
)
