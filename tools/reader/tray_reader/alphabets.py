"""The five alphabets: their widths, and which of their symbols can match."""

from collections.abc import Sequence

NAMES = {1: "dna", 2: "protein", 3: "bytes", 4: "u16", 5: "u32"}
WIDTHS = {"dna": 1, "protein": 1, "bytes": 1, "u16": 2, "u32": 4}
_MATCHABLE = {"dna": b"ACGT", "protein": b"ABCDEFGHIJKLMNOPQRSTUVWYZ"}


def fold(alphabet: str, symbols: Sequence[int]) -> list[int | None]:
    """The symbols as they are compared, with None for those that match nothing."""
    if alphabet not in _MATCHABLE:
        return list(symbols)
    letters = bytes(symbols).upper()
    if alphabet == "dna":
        letters = letters.replace(b"U", b"T")
    return [letter if letter in _MATCHABLE[alphabet] else None for letter in letters]
