"""The search of one tray file: the root, the σ-nodes, and then the suffix array."""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .checks import require
from .sections import read_sections, words
from .text import Text

SLOTS_PER_LINE = 26
WIDE = 1 << 31
NO_CHILD = 0xFFFF
LEAF, SEPARATING, BRANCHING, BRANCHING_ARRAY, SEPARATING_IN_TEXT = range(5)


class Part(NamedTuple):
    start: int
    end: int
    node: int | None = None


def _child(first: int, flags: int, i: int) -> int | None:
    return first + (flags & (1 << i) - 1).bit_count() if flags >> i & 1 else None


class Tray:
    def __init__(self, path: Path) -> None:
        self.header, self.sections = read_sections(path)
        self.text = Text(self.sections)
        # Lets a test see which parts of the format its patterns have reached.
        self.walked: set[str] = set()

    def count(self, pattern: Sequence[int]) -> int:
        if any(symbol not in self.text.rank_of for symbol in pattern):
            return 0
        ranks = [self.text.rank_of[symbol] for symbol in pattern]
        if len(ranks) < self.header.root_depth:
            return self._count_short(ranks)
        part = self._slot(self._number(ranks[: self.header.root_depth]))
        while part.node is not None:
            part = self._step(part.node, part.end, ranks)

        def prefix(place: int) -> list[int]:
            return self.text.suffix(place, len(ranks))

        places = range(part.start, part.end)
        return bisect_right(places, ranks, key=prefix) - bisect_left(places, ranks, key=prefix)

    def _number(self, ranks: list[int]) -> int:
        number = 0
        for rank in ranks:
            number = number * self.text.radix + rank
        return number

    def _count_short(self, ranks: list[int]) -> int:
        radix, number = self.text.radix, self._number(ranks)
        slots = radix ** (self.header.root_depth - len(ranks))
        count = self._slot((number + 1) * slots).start - self._slot(number * slots).start
        if ranks[-1] == 0:
            entry = (radix ** (len(ranks) - 1) - 1) // (radix - 1) + number // radix
            too_short: int = words(self.sections["short_suffixes"])[entry]
            if too_short:
                self.walked.add("short suffixes")
            count -= too_short
        return count

    def _slot(self, slot: int) -> Part:
        line, i = divmod(slot, SLOTS_PER_LINE)
        base, first, flags, *ends = struct.unpack_from("<3I26H", self.sections["root"], 64 * line)
        if flags & WIDE:
            self.walked.add("wide line")
            start, end = struct.unpack_from("<2I", self.sections["wide_root"], 4 * (27 * base + i))
        else:
            start, end = base + (ends[i - 1] if i else 0), base + ends[i]
        return Part(start, end, _child(first, flags, i))

    def _step(self, node: int, end: int, ranks: list[int]) -> Part:
        fields = struct.unpack_from("<3IBBH4I", self.sections["sigma_nodes"], 32 * node)
        depth, first, first_child, kind, children, span, *bounds = fields
        if depth >= len(ranks):
            return Part(first, end)
        require(kind <= SEPARATING_IN_TEXT, f"node {node}: unknown kind")
        self.walked.add(f"kind {kind}" if span == 1 else f"kind {kind} with a span")
        if kind == LEAF:
            return Part(bounds[0], end)
        if kind == BRANCHING_ARRAY:
            return self._cell(bounds[0], ranks[depth], first_child, end)
        if kind == BRANCHING:
            i = ranks[depth]
        else:
            decode = self.text.unpack if kind == SEPARATING else self.text.ranks
            rest = ranks[depth : depth + span]
            separator = decode(bounds.pop(), span)[: len(rest)]
            if rest == separator and len(rest) < span:
                return Part(bounds[0], end)
            i = (rest >= separator) + (rest > separator)
        bounds.append(end)
        return Part(bounds[i], bounds[i + 1], _child(first_child, children, i))

    def _cell(self, array: int, rank: int, first_child: int, end: int) -> Part:
        cells, at = self.sections["branching_arrays"], 6 * (array * self.text.radix + rank)
        start, child = struct.unpack_from("<IH", cells, at)
        if rank + 1 < self.text.radix:
            (end,) = struct.unpack_from("<I", cells, at + 6)
        return Part(start, end, None if child == NO_CHILD else first_child + child)
