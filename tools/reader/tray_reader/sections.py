"""A tray file's header, table and sections, with all their checksums."""

import struct
import zlib
from pathlib import Path
from typing import NamedTuple

from .checks import require, require_crc

MAGIC = b"\x89SFTRAY\n"
REQUIRED = 1
BLOCK = 1 << 20
KINDS = {
    1: "alphabet",
    2: "renaming",
    3: "records",
    4: "names",
    5: "ambiguous_runs",
    6: "soft_masked_runs",
    7: "text",
    32: "name_order",
    33: "segments",
    34: "segment_lasts",
    35: "segment_guide",
    36: "suffix_array",
    37: "lcp",
    38: "long_lcp_counts",
    39: "rmq",
    40: "root",
    41: "short_suffixes",
    42: "sigma_nodes",
    43: "branching_arrays",
    44: "wide_root",
    45: "long_lcp",
    46: "checksums",
}


class Header(NamedTuple):
    magic: bytes
    version: int
    section_count: int
    file_bytes: int
    alphabet: int
    symbols: int
    suffixes: int
    threshold: int
    root_depth: int
    probe_shift: int
    sigma_nodes: int
    branching_nodes: int
    largest_interval: int
    table_crc: int
    header_crc: int


def words(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // 4}I", data)


def read_sections(path: Path) -> tuple[Header, dict[str, bytes]]:
    data = path.read_bytes()
    require(len(data) >= 96 and data.startswith(MAGIC), f"{path.name}: not a tray file")
    header = Header(*struct.unpack_from("<8sIIQ9I28xII", data))
    require(header.version == 1, f"{path.name}: a later version")
    require_crc(data[:92], header.header_crc, f"{path.name}: header")
    require(len(data) == header.file_bytes, f"{path.name}: wrong length")
    end = 96 + 32 * header.section_count
    table = data[96:end]
    require_crc(table, header.table_crc, f"{path.name}: section table")

    sections = {}
    blocks: list[int] = []
    for kind, version, flags, offset, length, crc in struct.iter_unpack("<HHIQQI4x", table):
        name = KINDS.get(kind) if version == 1 else None
        where = f"{path.name}: {name or kind}"
        require(offset % 64 == 0 and offset >= end, f"{where}: misplaced")
        require(not any(data[end:offset]), f"{where}: the padding before it is not zeros")
        end = offset + length
        content = data[offset:end]
        require_crc(content, crc, where)
        if name == "checksums":
            require(list(words(content)) == blocks, f"{where}: a block does not match")
        blocks += (zlib.crc32(content[i : i + BLOCK]) for i in range(0, length, BLOCK))
        if name:
            sections[name] = content
        else:
            require(not flags & REQUIRED, f"{where}: required but unknown")
    require(end == len(data), f"{path.name}: does not end with its last section")
    require(len(sections) == len(KINDS), f"{path.name}: a section is missing")
    return header, sections
