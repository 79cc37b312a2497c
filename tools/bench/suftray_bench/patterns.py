"""Pattern files, drawn from the texts with fixed seeds."""

from pathlib import Path
from typing import Literal

from .process import Command, run
from .programs import Programs
from .report import amount
from .texts import Text
from .workspace import Workspace, cached

# `reads` have 1% substitutions, and `near-misses` a wrong last symbol.
Kind = Literal["present", "random", "reads", "near-misses"]


class Patterns:
    def __init__(self, workspace: Workspace, programs: Programs) -> None:
        self._workspace = workspace
        self._programs = programs

    def fasta(self, text: Text, length: int, number: int, kind: Kind = "present") -> Path:
        """For command lines. The patterns are named by their numbers."""
        return self._draw(text, length, number, kind, "fasta")

    def with_origins(self, text: Text, length: int, number: int) -> Path:
        """FASTA, with each pattern named `record:start` after the place it was taken from."""
        return self._draw(text, length, number, "present", "origins")

    def flat(
        self, text: Text, length: int, number: int, kind: Kind = "present"
    ) -> tuple[Path, int]:
        """For drivers: the file, and the bytes of one pattern."""
        return self._draw(text, length, number, kind, "flat"), length * text.symbol_bytes

    def _draw(self, text: Text, length: int, number: int, kind: Kind, form: str) -> Path:
        def make(path: Path) -> None:
            sampler = self._programs.tool("sample_patterns")
            command: Command = [sampler, text.alphabet, text.path, length, number, kind, form]
            run(command, into=path)

        name = f"{text.name}.{amount(number)}-{kind}-{length}.{form}"
        return cached(self._workspace.patterns / name, make)


def read_patterns(fasta: Path) -> dict[str, str]:
    """The sequences of a pattern file, by name."""
    lines = fasta.read_text().splitlines()
    return {header[1:]: sequence for header, sequence in zip(lines[::2], lines[1::2], strict=True)}
