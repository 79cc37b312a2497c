"""The log: its chain of frames, and the records that they spell."""

import struct
from pathlib import Path

from .checks import require, require_crc

START, RECORD, SYMBOLS = 1, 2, 3


def read_log(path: Path, committed: int, last_crc: int, width: int) -> list[list[int]]:
    """The symbols of each record, removed ones included."""
    data = path.read_bytes()[:committed]
    require(len(data) == committed, f"{path.name}: cut short")
    records: list[list[int]] = []
    at = previous = 0
    while at < committed:
        where = f"{path.name}: frame at {at}"
        require(at + 9 <= committed, f"{where}: cut short")
        crc, length, kind = struct.unpack_from("<IIB", data, at)
        end = at + 9 + length
        require(end <= committed, f"{where}: cut short")
        require_crc(data[at + 4 : end], crc, where, previous)
        payload = data[at + 9 : end]
        if at == 0:
            require(kind == START and payload[:-8] == b"suftray log\n", f"{where}: no start")
        elif kind == RECORD:
            records.append([])
        else:
            require(kind == SYMBOLS and bool(records), f"{where}: out of place")
            require(length % width == 0, f"{where}: part of a symbol")
            records[-1] += (
                int.from_bytes(payload[i : i + width], "little") for i in range(0, length, width)
            )
        at, previous = end, crc
    require(previous == last_crc, f"{path.name}: not the log that the manifest names")
    return records
