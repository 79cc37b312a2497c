"""Builds or finds the programs that a suite runs, each when it is first needed."""

import os
import shutil
import sys
from functools import cached_property
from pathlib import Path

from .errors import BenchError
from .process import Word, note, run
from .workspace import Workspace

REPOSITORY = Path(__file__).resolve().parents[3]
DRIVERS = REPOSITORY / "tools" / "bench" / "drivers"
SUFR_VERSION = "0.7.12"
_NATIVE = {"RUSTFLAGS": "-Ctarget-cpu=native", "CFLAGS": "-march=native"}
_COMPILER_FLAGS = ("RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_RUSTFLAGS", "CFLAGS")


def installed(program: str, package: str) -> Path:
    found = shutil.which(program)
    if found is None:
        raise BenchError(f"{program} is missing: apt-get install {package}")
    return Path(found)


def _plain_environment() -> dict[str, str]:
    return {key: value for key, value in os.environ.items() if key not in _COMPILER_FLAGS}


def _cargo(*arguments: Word, native: bool) -> None:
    run(["cargo", *arguments], environment=_plain_environment() | (_NATIVE if native else {}))


class Programs:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    @property
    def suftray(self) -> Path:
        return self._product / "suftray"

    @property
    def suftray_driver(self) -> Path:
        return self._product / "suftray-driver"

    def tool(self, name: str) -> Path:
        """A program of the crates `kit` and `peers`."""
        return self._tools / name

    @cached_property
    def sufr(self) -> Path:
        root = self._workspace.programs / f"sufr-{SUFR_VERSION}"
        if not (root / "bin" / "sufr").exists():
            note("building sufr")
            _cargo("install", f"sufr@{SUFR_VERSION}", "--locked", "--root", root, native=True)
        return root / "bin" / "sufr"

    @cached_property
    def python(self) -> Path:
        """An interpreter with the package, installed as a user would."""
        note("installing the Python package")
        venv = self._workspace.programs / "python"
        run(
            ["bash", "-ec", 'source tools/common.sh; new_venv "$1" .', "bench", venv],
            directory=REPOSITORY,
            environment=_plain_environment() | {"PYTHON": sys.executable},
        )
        return venv / "bin" / "python"

    @cached_property
    def _product(self) -> Path:
        """Default release builds, copied so that compiling during a run does not change them."""
        note("building suftray")
        target = REPOSITORY / "target"
        shutil.copy(REPOSITORY / "Cargo.lock", DRIVERS / "suftray")
        for crate, kind in ((REPOSITORY, "--bins"), (DRIVERS / "suftray", "--examples")):
            options: list[Word] = ["--manifest-path", crate / "Cargo.toml", "--target-dir", target]
            _cargo("build", "--release", kind, *options, native=False)
        for name in ("suftray", "examples/suftray-driver"):
            shutil.copy(target / "release" / name, self._workspace.programs)
        return self._workspace.programs

    @cached_property
    def _tools(self) -> Path:
        note("building the peers' drivers")
        target = self._workspace.programs / "native"
        options: list[Word] = ["--manifest-path", DRIVERS / "Cargo.toml", "--target-dir", target]
        _cargo("build", "--release", "--locked", "--examples", *options, native=True)
        return target / "release" / "examples"
