"""Making and changing indexes. Each call is all or nothing, and durable when it returns."""

import os
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict, Unpack

from . import _native
from ._errors import BusyError, InputError, UsageError, warn
from ._index import FilePath, Index
from ._symbols import Alphabet, Name, Symbols, encode, to_bytes
from ._units import Duration, Size, seconds, size, whole

AlphabetChoice = Alphabet | Literal["auto"]
Duplicates = Literal["error", "rename"]
Paths = FilePath | Iterable[FilePath]
Inputs = Paths | Mapping[str, Symbols] | Mapping[bytes, Symbols]

_MOST_U32 = 2**32 - 1
_LOCK_POLL_SECONDS = 0.05


class Options(TypedDict, total=False):
    """What every kind of writing takes. `None` leaves the default."""

    memory: Size | None
    threads: int | None
    wait: bool | None
    log_limit: Size | None
    max_tray_symbols: Size | None
    threshold: int | None
    root_depth: int | None
    retain: Duration | None


_PARSERS: dict[str, Callable[[str, Any], int]] = {
    "memory": size,
    "threads": whole,
    "wait": lambda _, value: bool(value),
    "log_limit": size,
    "max_tray_symbols": size,
    "threshold": lambda name, value: whole(name, value, _MOST_U32),
    "root_depth": lambda name, value: whole(name, value, _MOST_U32),
    "retain": seconds,
}


def build(
    path: FilePath,
    inputs: Inputs = (),
    *,
    alphabet: AlphabetChoice = "auto",
    duplicates: Duplicates = "error",
    force: bool = False,
    shard: tuple[int, int] | None = None,
    **options: Unpack[Options],
) -> Index:
    """Makes an index of a file, of files, or of a mapping from names to symbols, and opens it.

    `force` replaces an index that is there. `shard=(i, n)` takes the i-th, from 1, of n runs of
    records. The options are the command line's, such as `memory="4G"` and `threads=8`.
    """
    sources = _sources(inputs, lambda: "dna" if alphabet == "auto" else alphabet)
    _write(
        path,
        lambda builder: builder.build(sources),
        options,
        alphabet=None if alphabet == "auto" else alphabet,
        duplicates=duplicates,
        force=force,
        shard=None if shard is None else [whole("shard", number, _MOST_U32) for number in shard],
    )
    return Index(path)


def append(
    path: FilePath,
    inputs: Inputs,
    *,
    alphabet: AlphabetChoice = "auto",
    duplicates: Duplicates = "error",
    **options: Unpack[Options],
) -> None:
    """Adds records. `alphabet` confirms the index's own, where the input looks like another."""
    declared = None if alphabet == "auto" else alphabet
    sources = _sources(inputs, lambda: declared or Index(path).alphabet)
    _write(
        path,
        lambda builder: builder.append(sources),
        options,
        alphabet=declared,
        duplicates=duplicates,
    )


def extend(path: FilePath, name: Name, symbols: Symbols, **options: Unpack[Options]) -> None:
    """Lengthens the newest record, which must still be in the log, or starts a new one."""
    # Bytes need no alphabet, and opening the index for it would replay the log.
    if not isinstance(symbols, bytes):
        symbols = encode(symbols, Index(path).alphabet, InputError)
    raw = symbols
    _write(path, lambda builder: builder.extend(to_bytes(name), raw), options)


def remove(path: FilePath, names: Name | Iterable[Name], **options: Unpack[Options]) -> None:
    """Drops records, and frees their names. If one is unknown, none is dropped."""
    raw = [to_bytes(name) for name in ([names] if isinstance(names, str | bytes) else names)]
    _write(path, lambda builder: builder.remove(raw), options)


def compact(
    path: FilePath,
    *,
    output: FilePath | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> None:
    """Folds the log and all tray files into fresh ones, in place or as a new index at `output`."""
    if output is None:
        if force:
            raise UsageError("force replaces an index at `output`, and none is given")
        _write(path, _native.Builder.compact, options)
    else:
        source = os.fsdecode(path)
        _write(output, lambda builder: builder.compact_from(source), options, force=force)


def merge(
    path: FilePath, parts: Paths, *, force: bool = False, **options: Unpack[Options]
) -> Index:
    """Joins indexes into a new one, in order and without sorting them again, and opens it."""
    paths = _paths(parts)
    _write(path, lambda builder: builder.merge(paths), options, force=force)
    return Index(path)


def _paths(paths: Paths) -> list[str]:
    if isinstance(paths, str | bytes | os.PathLike):
        return [os.fsdecode(paths)]
    return [os.fsdecode(path) for path in paths]


def _sources(
    inputs: Inputs, find_alphabet: Callable[[], Alphabet]
) -> list[str | tuple[bytes, bytes]]:
    if not isinstance(inputs, Mapping):
        return [*_paths(inputs)]
    alphabet = find_alphabet()
    return [(to_bytes(name), encode(own, alphabet, InputError)) for name, own in inputs.items()]


def _write(
    path: FilePath, work: Callable[[_native.Builder], None], options: Options, **checked: object
) -> None:
    for name, value in options.items():
        if name not in _PARSERS:
            raise TypeError(f"unexpected keyword argument {name!r}")
        checked[name] = None if value is None else _PARSERS[name](name, value)
    given = {name: value for name, value in checked.items() if value is not None}
    waits = given.pop("wait", True)
    builder = _native.Builder(os.fsdecode(path), given)
    while True:
        try:
            work(builder)
            break
        except BusyError:
            if not waits:
                raise
        time.sleep(_LOCK_POLL_SECONDS)
    for message in builder.warnings():
        warn(message)
