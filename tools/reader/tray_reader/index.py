"""An index: its tray files and its log, less the removed records."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .alphabets import NAMES, WIDTHS, fold
from .checks import require
from .log import read_log
from .manifest import named_file, read_manifest
from .tray import Tray


class Index:
    """Opening one checks every checksum in it."""

    def __init__(self, directory: Path) -> None:
        manifest = read_manifest(directory / "MANIFEST")
        self._directory = directory
        self.alphabet: str = manifest["alphabet"]
        self.trays = [self._open(entry["tray"]) for entry in manifest["trays"]]
        self.logged: list[list[int | None]] = []
        log = manifest["log"]
        if log:
            path, committed = named_file(directory, log["file"]), log["committed"]
            records = read_log(path, committed["bytes"], committed["crc"], WIDTHS[self.alphabet])
            self.logged = [fold(self.alphabet, record) for record in records]
        removals = [entry["removed"] for entry in [*manifest["trays"], log] if entry]
        self.removed = [self._open(removal["tray"]) for removal in removals if removal]

    def _open(self, entry: dict[str, Any]) -> Tray:
        name = entry["file"]
        tray = Tray(named_file(self._directory, name))
        require(tray.header.header_crc == entry["header_crc"], f"{name}: not the file named")
        require(NAMES.get(tray.header.alphabet) == self.alphabet, f"{name}: another alphabet")
        return tray

    def count(self, symbols: Sequence[int]) -> int:
        """The hits on the forward strand."""
        pattern = [symbol for symbol in fold(self.alphabet, symbols) if symbol is not None]
        if not pattern or len(pattern) < len(symbols):
            return 0
        in_log = sum(
            record[start : start + len(pattern)] == pattern
            for record in self.logged
            for start in range(len(record))
        )
        in_trays = sum(tray.count(pattern) for tray in self.trays)
        return in_trays + in_log - sum(tray.count(pattern) for tray in self.removed)
