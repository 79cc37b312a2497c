"""The work directory: what is kept between runs, and what lasts for one."""

import fcntl
import shutil
from collections.abc import Callable
from pathlib import Path

from .errors import BenchError, require
from .process import note


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def size_of(path: Path) -> int:
    files = path.iterdir() if path.is_dir() else [path]
    return sum(file.stat().st_size for file in files)


def cached(path: Path, make: Callable[[Path], object]) -> Path:
    """Makes a file or directory unless it is there. An interrupted one never gets the name."""
    if not path.exists():
        note(f"making {path.name}")
        partial = path.with_name(f"{path.name}.partial")
        remove(partial)
        try:
            make(partial)
            partial.rename(path)
        finally:
            remove(partial)
    return path


class Workspace:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.downloads = self._directory("downloads")
        self.texts = self._directory("texts")
        self.patterns = self._directory("patterns")
        self.peer_indexes = self._directory("peer-indexes")
        self.programs = self._directory("programs")
        self.plots = self._directory("plots")
        self._lock = (self.root / "lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"another run is using {self.root}") from None
        # These two are emptied, so their names must be no one else's.
        self.indexes = self.emptied("suftray-indexes")
        self.scratch = self.emptied("suftray-scratch")

    def _directory(self, name: str) -> Path:
        (self.root / name).mkdir(parents=True, exist_ok=True)
        return self.root / name

    def emptied(self, name: str) -> Path:
        remove(self.root / name)
        return self._directory(name)

    def require_room(self, needed: float, purpose: str) -> None:
        free = shutil.disk_usage(self.root).free
        require(
            free >= needed,
            f"{purpose} needs {needed / 1e9:.1f} GB in {self.root}; {free / 1e9:.1f} GB are free",
        )
