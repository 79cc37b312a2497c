"""The size of each tool's index of chrX, which is where the FM-indexes win."""

from collections.abc import Iterator

from ..bench import Bench, Suite
from ..report import Result, Row, number
from ..workspace import size_of
from .search import genedex_indexes


def _run(bench: Bench) -> Iterator[Result]:
    text = bench.texts.chrx
    ours = bench.indexes.info(bench.indexes.get(text))
    yield Row("suftray", ours.bytes_per_symbol, "bytes/base")
    stems = {
        "bowtie": bench.peers.bowtie_index(text),
        # The index that `smem` is compared with, to save building another.
        "bwa, with the Ns left out": bench.peers.bwa_index(bench.texts.chrx_without_n),
        "vmatch": bench.peers.vmatch_index(text),
        **genedex_indexes(bench, text),
    }
    for peer, stem in stems.items():
        size = size_of(stem.parent)
        ratio = f"suftray's is {number(ours.bytes / size)}× as large"
        yield Row(peer, size / ours.symbols, "bytes/base", detail=ratio)


SUITE = Suite("size", "Index sizes on chrX", _run, lambda texts: [texts.chrx], gigabytes=5)
