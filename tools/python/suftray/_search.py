"""One call's search: its options, its batches and its warnings."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import UsageError, warn
from ._results import Hit
from ._symbols import Alphabet, Symbols, encode, encode_numbers, symbol_bytes, to_text
from ._units import whole

Strand = Literal["both", "forward", "reverse"]
Counts = NDArray[np.int64]

_STRANDS = get_args(Strand)
# Patterns for each thread between two looks at Ctrl-C. Their objects stay in the processor's cache
# from the first touch to the last, and the allocator reuses one batch's memory for the next.
_BATCH = 1 << 13
_POSITIONS = 1 << 20


def require_dna(alphabet: Alphabet, feature: str) -> None:
    if alphabet != "dna":
        raise UsageError(f"a {alphabet} index has no {feature}")


class Search:
    def __init__(
        self,
        snapshot: _native.Snapshot,
        strand: Strand,
        iupac: bool = False,
        mismatches: int = 0,
        threads: int = 1,
    ) -> None:
        self.alphabet = snapshot.alphabet
        if strand not in _STRANDS:
            raise UsageError(f"strand must be one of {_STRANDS}, not {strand!r}")
        if strand == "reverse":
            require_dna(self.alphabet, "reverse strand")
        if iupac:
            require_dna(self.alphabet, "ambiguity codes for iupac to match")
        self._iupac = bool(iupac)
        self._mismatches = whole("mismatches", mismatches, 3)
        self._threads = whole("threads", threads)
        self.native = _native.Search(snapshot, strand, self._iupac, self._mismatches, threads)

    def count_many(self, patterns: Iterable[Symbols] | NDArray[Any]) -> Counts:
        if isinstance(patterns, str | bytes | bytearray):
            raise TypeError("count_many takes many patterns; count takes one")
        # Each mismatch multiplies the work.
        size = self._for_all_threads(_BATCH >> 2 * max(self._mismatches, self._iupac))
        if not isinstance(patterns, np.ndarray):
            return _joined(self._count_objects(patterns, size))
        parts = (patterns[first : first + size] for first in range(0, len(patterns), size))
        return _joined(counts for part in parts for counts in self._count_array(part))

    def locate(self, pattern: bytes, max_hits: int | None) -> list[Hit]:
        length = len(pattern) // symbol_bytes(self.alphabet)
        hits: list[Hit] = []
        for raw_name, places in self.native.locate(pattern, max_hits):
            name = to_text(raw_name)
            hits += [Hit(name, start, start + length, wrong, sign) for start, wrong, sign in places]
        return hits

    def mappability(self, name: bytes, start: int, end: int, k: int) -> Counts:
        size = max(self._for_all_threads(_POSITIONS), k)
        # An empty range has its options checked too.
        firsts = range(start, end, size) or [start]
        return _joined(self.native.mappability(name, at, min(at + size, end), k) for at in firsts)

    def warn_of_remarks(self) -> None:
        if count := self.native.unmatchable:
            patterns = f"{count:,} pattern{'s' * (count > 1)}"
            suggests_iupac = self.alphabet == "dna" and not self._iupac
            remedy = "; iupac=True matches ambiguity codes" * suggests_iupac
            warn(f"no hits for {patterns} with a symbol that matches nothing{remedy}")
        if self.native.cut:
            warn("max_hits cut the pattern's hits")

    def _for_all_threads(self, share: int) -> int:
        cores = os.cpu_count() or 1
        return share * min(self._threads or cores, cores)

    def _count_objects(self, patterns: Iterable[Symbols], size: int) -> Iterator[bytes]:
        remaining = iter(patterns)
        while batch := tuple(islice(remaining, size)):
            # Once encoded, every pattern is an exact `bytes`, which is always taken.
            while (counts := self.native.count_many(batch)) is None:
                batch = tuple(encode(pattern, self.alphabet) for pattern in batch)
            yield counts

    def _count_array(self, patterns: NDArray[Any]) -> Iterator[bytes]:
        if patterns.ndim == 2 and patterns.size:
            rows = encode_numbers(patterns, self.alphabet)
            yield self.native.count_rows(rows, len(rows) // len(patterns))
        else:
            yield from self._count_objects(patterns.tolist(), len(patterns))


def _joined(parts: Iterable[bytes]) -> Counts:
    memory = bytearray()
    for part in parts:
        memory += part
    return np.frombuffer(memory, np.int64)
