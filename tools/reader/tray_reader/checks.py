"""How the reader refuses a file."""

import zlib


class FormatError(Exception):
    """The bytes are not what the specification describes."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise FormatError(complaint)


def require_crc(data: bytes, crc: int, what: str, previous: int = 0) -> None:
    require(zlib.crc32(data, previous) == crc, f"{what}: wrong checksum")
