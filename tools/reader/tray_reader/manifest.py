"""The manifest: its first line, its checksum and its body."""

import json
import re
from pathlib import Path
from typing import Any

from .checks import FormatError, require, require_crc


def read_manifest(path: Path) -> dict[str, Any]:
    data = path.read_bytes()
    line = re.match(rb"(suftray manifest ([1-9][0-9]*) )([0-9a-f]{8})\n", data)
    if line is None:
        raise FormatError("MANIFEST: wrong first line")
    require(line[2] == b"1", "MANIFEST: a later version")
    body = data[line.end() :]
    require_crc(line[1] + body, int(line[3], 16), "MANIFEST")
    manifest: dict[str, Any] = json.loads(body)
    return manifest


def named_file(directory: Path, name: str) -> Path:
    valid = re.fullmatch(r"([0-9]{6}|[1-9][0-9]{6,})\.(tray|log)", name)
    require(valid is not None, f"MANIFEST: {name!r} is not a tray file or a log")
    return directory / name
