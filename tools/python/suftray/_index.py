"""An open index."""

import os
import weakref
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from . import _native
from ._errors import UsageError, warn
from ._results import Hit, Record, Sign, Smem
from ._search import Counts, Search, Strand, require_dna
from ._symbols import Alphabet, Name, Symbols, decode, encode, symbol_bytes, to_bytes, to_text
from ._units import Size, size, whole

FilePath = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Index:
    """A snapshot of an index, searched straight from the memory map.

    Any number of threads may share it, also while one refreshes it. It pickles as its path.
    """

    def __init__(self, path: FilePath) -> None:
        self._path = Path(os.fsdecode(path)).absolute()
        self._reader: _native.Reader | None = _native.Reader(self._path)
        _OPEN.add(self)

    def __repr__(self) -> str:
        return f"suftray.open({str(self._path)!r})"

    def __reduce__(self) -> tuple[type["Index"], tuple[str]]:
        return type(self), (str(self._path),)

    @property
    def path(self) -> Path:
        """Absolute, so that a change of directory does not matter."""
        return self._path

    @property
    def alphabet(self) -> Alphabet:
        """What its symbols are."""
        return self._snapshot().alphabet

    def count(
        self, pattern: Symbols, *, strand: Strand = "both", iupac: bool = False, mismatches: int = 0
    ) -> int:
        """How often `pattern` occurs, with up to `mismatches` substitutions."""
        search = Search(self._snapshot(), strand, iupac, mismatches)
        count = search.native.count(encode(pattern, search.alphabet))
        search.warn_of_remarks()
        return count

    def count_many(
        self,
        patterns: Iterable[Symbols] | NDArray[Any],
        *,
        strand: Strand = "both",
        iupac: bool = False,
        mismatches: int = 0,
        threads: int = 1,
    ) -> Counts:
        """The count of each pattern, many times faster than one by one.

        Each row of a two-dimensional array is a pattern. `threads=0` means every core.
        """
        search = Search(self._snapshot(), strand, iupac, mismatches, threads)
        counts = search.count_many(patterns)
        search.warn_of_remarks()
        return counts

    def locate(
        self,
        pattern: Symbols,
        *,
        strand: Strand = "both",
        iupac: bool = False,
        mismatches: int = 0,
        max_hits: Size | None = None,
    ) -> list[Hit]:
        """Where `pattern` occurs: by record, then start, then `+` before `-`."""
        search = Search(self._snapshot(), strand, iupac, mismatches)
        most = None if max_hits is None else size("max_hits", max_hits)
        hits = search.locate(encode(pattern, search.alphabet), most)
        search.warn_of_remarks()
        return hits

    def smem(
        self, read: Symbols, *, min_length: int = 19, positions: Size = 0, strand: Strand = "both"
    ) -> list[Smem]:
        """The super-maximal exact matches of `read` by start, each with up to `positions` hits."""
        search = Search(self._snapshot(), strand)
        symbols, width = encode(read, search.alphabet), symbol_bytes(search.alphabet)
        most = size("positions", positions)

        def hits(start: int, end: int) -> list[Hit]:
            return search.locate(symbols[start * width : end * width], most) if most else []

        found = search.native.smems(symbols, whole("min_length", min_length))
        return [Smem(start, end, count, hits(start, end)) for start, end, count in found]

    def mappability(
        self,
        name: Name,
        start: int = 0,
        end: int | None = None,
        *,
        k: int,
        strand: Strand = "both",
        threads: int = 1,
    ) -> Counts:
        """The count of the k-mer at each position of a record, and 0 where there is none."""
        snapshot = self._snapshot()
        search = Search(snapshot, strand, threads=threads)
        return search.mappability(*_region(snapshot, name, start, end), whole("k", k))

    def extract(
        self, name: Name, start: int = 0, end: int | None = None, *, strand: Sign = "+"
    ) -> Any:  # noqa: ANN401
        """A record's symbols: a str for dna and protein, bytes, or an array of tokens.

        Positions count from 0, and `end` is exclusive. Strand `-` gives the reverse complement.
        """
        snapshot = self._snapshot()
        if strand not in ("+", "-"):
            raise UsageError(f"strand must be '+' or '-', not {strand!r}")
        if strand == "-":
            require_dna(snapshot.alphabet, "reverse strand")
        symbols = snapshot.extract(*_region(snapshot, name, start, end), strand == "-")
        return decode(symbols, snapshot.alphabet)

    def records(self) -> list[Record]:
        """The records, in the order in which they were added."""
        return [
            Record(to_text(name), length, to_text(description.lstrip()))
            for name, length, description in self._snapshot().records()
        ]

    def refresh(self) -> bool:
        """Takes in what has been committed since, and says whether there was anything."""
        if self._reader is None:
            self._snapshot()
            return True
        return self._reader.refresh()

    def _snapshot(self) -> _native.Snapshot:
        if self._reader is None:
            self._reader = _native.Reader(self._path)
        return self._reader.snapshot()


def open(path: FilePath) -> Index:
    """Opens an index directory, or one tray file."""
    return Index(path)


def _region(
    snapshot: _native.Snapshot, name: Name, start: int, end: int | None
) -> tuple[bytes, int, int]:
    raw_name = to_bytes(name)
    length, start = snapshot.length(raw_name), whole("start", start)
    end = max(start, length) if end is None else whole("end", end)
    if start > end:
        raise UsageError(f"start {start} is after end {end}")
    if end > length:
        warn(f"{start}:{end} passes the end of {name!r}, and is clipped to its length of {length}")
    return raw_name, min(start, length), min(end, length)


def _drop_locked_readers() -> None:
    """A thread that was refreshing is not in a forked child, which must open the index again."""
    for index in _OPEN:
        if index._reader is not None and index._reader.abandon_if_locked():
            index._reader = None


_OPEN: weakref.WeakSet[Index] = weakref.WeakSet()
os.register_at_fork(after_in_child=_drop_locked_readers)
