"""The texts: real ones from Debian's packages, and generated ones."""

import gzip
import re
import shutil
from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from .process import run
from .programs import Programs, installed
from .report import amount
from .workspace import Workspace, cached, remove

# A larger text is generated again for each run, unless it is to be kept.
_LARGEST_CACHED_BYTES = 2 * 10**9
_QUICK_BYTES = 2_000_000
_WHOLE_FILE_SYMBOL_BYTES = {"bytes": 1, "u32": 4}


@dataclass(frozen=True)
class Text:
    """A file that is made when its path is first asked for."""

    name: str
    alphabet: str
    _location: Path = field(compare=False)
    _make: Callable[[Path], object] = field(compare=False)

    @property
    def path(self) -> Path:
        return cached(self._location, self._make)

    @property
    def symbol_bytes(self) -> int:
        return _WHOLE_FILE_SYMBOL_BYTES.get(self.alphabet, 1)

    def records(self) -> list[tuple[str, bytes]]:
        """The names and sequences of a FASTA file that fits in memory."""
        parts = (part.partition(b"\n") for part in self.path.read_bytes().split(b"\n>"))
        return [
            (header.lstrip(b">").split()[0].decode(), lines.replace(b"\n", b""))
            for header, _, lines in parts
        ]


def write_fasta(path: Path, records: Iterable[tuple[str, bytes]]) -> Path:
    with path.open("wb") as file:
        for name, sequence in records:
            lines = (sequence[start : start + 60] for start in range(0, len(sequence), 60))
            file.write(b"\n".join([f">{name}".encode(), *lines, b""]))
    return path


class Texts:
    def __init__(self, workspace: Workspace, programs: Programs, quick: bool) -> None:
        self._workspace = workspace
        self._programs = programs
        self._quick = quick

    @cached_property
    def chrx(self) -> Text:
        member = "doc/smalt/test/data/hs37chrXtrunc.fa.gz"
        return self._packaged("chrX", "dna", "smalt-examples", member)

    @cached_property
    def chrx_without_n(self) -> Text:
        def make(path: Path) -> None:
            records = self.chrx.records()
            write_fasta(path, ((name, bases.replace(b"N", b"")) for name, bases in records))

        return self._text(f"{self.chrx.name}-without-N", "dna", make)

    @cached_property
    def e_coli(self) -> Text:
        member = "doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"
        return self._packaged("E.coli", "dna", "ragout-examples", member)

    @cached_property
    def proteins(self) -> Text:
        member = "doc/mmseqs2/example-data/DB.fasta.gz"
        return self._packaged("proteins", "protein", "mmseqs2-examples", member)

    @cached_property
    def english(self) -> Text:
        return self._packaged("English", "bytes", "dict-gcide", "dictd/gcide.dict.dz")

    @cached_property
    def english_tokens(self) -> Text:
        def make(path: Path) -> None:
            numbers: dict[bytes, int] = {}
            found = re.findall(rb"\w+", self.english.path.read_bytes())
            tokens = array("I", (numbers.setdefault(word, len(numbers)) for word in found))
            path.write_bytes(tokens.tobytes())

        return self._text(f"{self.english.name}-tokens", "u32", make)

    @cached_property
    def gigabase(self) -> Text:
        return self.simulated(3_000_000 if self._quick else 10**9)

    @cached_property
    def human_sized(self) -> Text:
        return self.simulated(9_300_000 if self._quick else 3_100_000_000)

    def simulated(self, bases: int) -> Text:
        return self._output_of(f"sim-{amount(bases)}", "dna", "simulate_genome", bases, 1)

    def shaped(self, shape: str, symbols: int) -> Text:
        """One of the shapes of `generate_text`."""
        alphabet = "bytes" if shape == "random-bytes" else "dna"
        name = f"{shape}-{amount(symbols)}"
        return self._output_of(name, alphabet, "generate_text", shape, symbols)

    @staticmethod
    def temporary(name: str, fasta: Path) -> Text:
        """DNA that a suite has written itself."""
        return Text(name, "dna", fasta, lambda _: None)

    def remove_largest(self) -> None:
        for path in self._workspace.texts.iterdir():
            if path.stat().st_size > _LARGEST_CACHED_BYTES:
                remove(path)

    def _text(self, name: str, alphabet: str, make: Callable[[Path], object]) -> Text:
        suffix = alphabet if alphabet in _WHOLE_FILE_SYMBOL_BYTES else "fa"
        return Text(name, alphabet, self._workspace.texts / f"{name}.{suffix}", make)

    def _output_of(self, name: str, alphabet: str, tool: str, *arguments: str | int) -> Text:
        def make(path: Path) -> None:
            run([self._programs.tool(tool), *arguments], into=path)

        return self._text(name, alphabet, make)

    def _packaged(self, name: str, alphabet: str, package: str, member: str) -> Text:
        def make(path: Path) -> None:
            unpacked = self._workspace.scratch / package
            run([installed("dpkg-deb", "dpkg"), "-x", self._download(package), unpacked])
            with gzip.open(unpacked / "usr/share" / member) as source, path.open("wb") as file:
                if self._quick:
                    file.write(source.read(_QUICK_BYTES) + source.readline())
                else:
                    shutil.copyfileobj(source, file)
            remove(unpacked)

        return self._text(f"{name}-head" if self._quick else name, alphabet, make)

    def _download(self, package: str) -> Path:
        downloads, wanted = self._workspace.downloads, f"{package}_*.deb"
        if not any(downloads.glob(wanted)):
            # Elsewhere first, so that an interrupted download is not taken for a whole one.
            scratch = self._workspace.scratch
            run([installed("apt-get", "apt"), "download", package], directory=scratch)
            shutil.move(next(scratch.glob(wanted)), downloads)
        return max(downloads.glob(wanted))
