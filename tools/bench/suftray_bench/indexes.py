"""suftray's indexes. They are built anew in each run, and shared by its suites."""

import json
import os
import shutil
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from .measure import Stopwatch, Usage
from .process import Word, note, run
from .programs import Programs
from .texts import Text
from .workspace import Workspace, remove

# The bars are set for two cores, whatever the machine has.
THREADS = 2
# Disk to have free for each byte of input: the index, and what a build spills on its way.
_ROOM_PER_BYTE = 8


@dataclass(frozen=True)
class Info:
    symbols: int
    bytes: int
    # The sections that hold the text itself.
    text_bytes: int
    tray_files: list[Path]
    log_symbols: int
    log_limit: int

    @property
    def bytes_per_symbol(self) -> float:
        return self.bytes / self.symbols


class Indexes:
    def __init__(self, workspace: Workspace, programs: Programs, stopwatch: Stopwatch) -> None:
        self._workspace = workspace
        self._programs = programs
        self._stopwatch = stopwatch
        self._builds: dict[Text, list[Usage]] = defaultdict(list)

    def path(self, text: Text) -> Path:
        return self._workspace.indexes / f"{text.name}.idx"

    def get(self, text: Text) -> Path:
        """The text's index with default settings, which is built if it is not there."""
        if not self.path(text).exists():
            self.rebuild(text)
        return self.path(text)

    def warm(self, text: Text) -> Path:
        run([self._programs.suftray, "warm", self.get(text)])
        return self.path(text)

    def rebuild(self, text: Text) -> Usage:
        self._builds[text].append(self.build(text, self.path(text)))
        return self._builds[text][-1]

    def builds(self, text: Text) -> list[Usage]:
        """This run's builds of the text with default settings: at least one."""
        return self._builds[text] or [self.rebuild(text)]

    def build(self, text: Text, index: Path, *options: Word) -> Usage:
        """Builds an index that is not shared."""
        remove(index)
        self._workspace.require_room(text.path.stat().st_size * _ROOM_PER_BYTE, index.name)
        note(f"suftray builds {index.name}")
        settings: list[Word] = ["-t", THREADS, "--alphabet", text.alphabet, *options]
        return self._stopwatch.run(
            [self._programs.suftray, "build", *settings, "-o", index, text.path]
        )

    def clone(self, index: Path, name: str) -> Path:
        """A copy to write to. Tray files never change, so links to them will do."""
        copy = self._workspace.scratch / name
        remove(copy)
        copy.mkdir()
        for file in index.iterdir():
            if file.suffix == ".tray":
                (copy / file.name).hardlink_to(file)
            else:
                shutil.copy(file, copy)
        # Otherwise the next writer's sync would pay for the copy.
        os.sync()
        return copy

    def info(self, index: Path) -> Info:
        info = json.loads(run([self._programs.suftray, "info", "--json", index]))
        sections = (section for tray in info["trays"] for section in tray["sections"])
        return Info(
            symbols=info["symbols"],
            bytes=info["bytes"],
            text_bytes=sum(section["bytes"] for section in sections if section["name"] == "text"),
            tray_files=[index / tray["file"] for tray in info["trays"]],
            log_symbols=info["log"]["symbols"],
            log_limit=info["log"]["limit"],
        )

    def remove_all_but(self, wanted: Collection[Text]) -> None:
        for text in self._builds.keys() - wanted:
            remove(self.path(text))
