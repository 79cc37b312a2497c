"""Between Python's values and the library's bytes."""

from collections.abc import Sequence
from typing import Any, Literal, SupportsBytes

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, PatternError

Alphabet = Literal["dna", "protein", "bytes", "u16", "u32"]
Name = str | bytes
Symbols = str | bytes | bytearray | SupportsBytes | Sequence[int] | NDArray[np.integer[Any]]

_TOKEN_TYPES: dict[Alphabet, np.dtype[Any]] = {"u16": np.dtype("<u2"), "u32": np.dtype("<u4")}
_BYTE = np.dtype("u1")


def symbol_bytes(alphabet: Alphabet) -> int:
    return _TOKEN_TYPES.get(alphabet, _BYTE).itemsize


def to_text(raw: bytes) -> str:
    """Bytes that are not UTF-8 become lone surrogates, which `to_bytes` turns back."""
    return raw.decode("utf-8", "surrogateescape")


def to_bytes(text: Name) -> bytes:
    if isinstance(text, str):
        return text.encode("utf-8", "surrogateescape")
    if isinstance(text, bytes):
        return text
    raise TypeError(f"a name is a str or bytes, not {type(text).__name__}")


def encode(symbols: Symbols, alphabet: Alphabet, error: type[Error] = PatternError) -> bytes:
    """Letters, bytes or little-endian tokens, as an exact `bytes`."""
    if isinstance(symbols, str):
        try:
            if alphabet not in _TOKEN_TYPES:
                return to_bytes(symbols)
            symbols = [int(word) for word in symbols.split()]
        except ValueError:
            raise error(f"{symbols[:80]!r} is not a string of {alphabet} symbols") from None
    if isinstance(symbols, bytes | bytearray) or hasattr(symbols, "__bytes__"):
        return bytes(symbols)
    numbers = np.asarray(symbols)
    if numbers.ndim != 1:
        kind = type(symbols).__name__
        raise TypeError(f"expected a str, bytes or a flat sequence of ints, not this {kind}")
    return encode_numbers(numbers, alphabet, error)


def encode_numbers(
    numbers: NDArray[Any], alphabet: Alphabet, error: type[Error] = PatternError
) -> bytes:
    """Row by row. A number that does not fit is refused, since it would wrap into another."""
    wanted = _TOKEN_TYPES.get(alphabet, _BYTE)
    if numbers.size and numbers.dtype != wanted:
        most = np.iinfo(wanted).max
        if numbers.dtype.kind not in "iu" or int(numbers.min()) < 0 or int(numbers.max()) > most:
            raise error(f"{alphabet} symbols are ints from 0 to {most}, unlike some of {numbers}")
    return numbers.astype(wanted, copy=False).tobytes()


def decode(raw: bytes, alphabet: Alphabet) -> str | bytes | NDArray[Any]:
    if alphabet in _TOKEN_TYPES:
        return np.frombuffer(raw, _TOKEN_TYPES[alphabet]).copy()
    return raw if alphabet == "bytes" else to_text(raw)
