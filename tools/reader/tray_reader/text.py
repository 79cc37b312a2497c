"""A tray file's packed text, and its suffixes in sorted order."""

from bisect import bisect_left

from .sections import words


class Text:
    def __init__(self, sections: dict[str, bytes]) -> None:
        self.rank_of = {symbol: rank for rank, symbol in enumerate(words(sections["alphabet"]))}
        self.radix = max(2, len(self.rank_of))
        self.width = (self.radix - 1).bit_length()
        self.positions = words(sections["suffix_array"])
        self._packed = sections["text"]
        self._lasts = words(sections["segment_lasts"])

    def unpack(self, bits: int, count: int) -> list[int]:
        """The `count` ranks in the low bits of a number, the first highest."""
        mask = (1 << self.width) - 1
        return [bits >> self.width * i & mask for i in reversed(range(count))]

    def ranks(self, position: int, count: int) -> list[int]:
        start, end = position * self.width, (position + count) * self.width
        bits = int.from_bytes(self._packed[start // 8 : (end + 7) // 8], "big")
        return self.unpack(bits >> -end % 8, count)

    def suffix(self, place: int, limit: int) -> list[int]:
        """Up to `limit` ranks of the suffix at a place."""
        position = self.positions[place]
        last = self._lasts[bisect_left(self._lasts, position)]
        return self.ranks(position, min(limit, last + 1 - position))
