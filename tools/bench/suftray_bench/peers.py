"""The peers: their indexes, which are kept between runs, and their best settings."""

from collections.abc import Callable
from pathlib import Path

from .driver import Driver
from .indexes import THREADS
from .process import Command, Word, run
from .programs import Programs, installed
from .texts import Text
from .workspace import Workspace, cached

_ROOM_PER_BYTE = {"bowtie": 3, "vmatch": 24, "bwa": 3, "genedex": 7}
# Makes glibc's allocator ask for huge pages, which kernels often give only on request.
HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}


class Peers:
    def __init__(self, workspace: Workspace, programs: Programs) -> None:
        self._workspace = workspace
        self._programs = programs

    def bowtie_index(self, text: Text) -> Path:
        builder = installed("bowtie-build", "bowtie")
        return self._index(
            "bowtie", text, lambda stem: [builder, "--threads", THREADS, text.path, stem]
        )

    def bowtie(self, text: Text, patterns: Path, mismatches: int) -> Command:
        # `bowtie` itself is a Python script that starts this program.
        aligner = installed("bowtie-align-s", "bowtie")
        options: list[Word] = ["-f", "-v", mismatches, "-a", "--suppress", "5,6,7"]
        return [aligner, "--wrapper", "basic-0", *options, "-x", self.bowtie_index(text), patterns]

    def vmatch_index(self, text: Text) -> Path:
        builder, options = installed("mkvtree", "vmatch"), ["-dna", "-pl", "-allout"]
        return self._index(
            "vmatch", text, lambda stem: [builder, "-db", text.path, "-indexname", stem, *options]
        )

    def vmatch(self, text: Text, patterns: Path) -> Command:
        options = ["-complete", "-d", "-p"]
        return [installed("vmatch", "vmatch"), *options, "-q", patterns, self.vmatch_index(text)]

    def bwa_index(self, text: Text) -> Path:
        bwa = installed("bwa", "bwa")
        return self._index("bwa", text, lambda stem: [bwa, "index", "-p", stem, text.path])

    def bwa_fastmap(self, text: Text, reads: Path, min_length: int) -> Command:
        # With `-w 0` it only counts, as `smem` does.
        options: list[Word] = ["-l", min_length, "-w", 0]
        return [installed("bwa", "bwa"), "fastmap", *options, self.bwa_index(text), reads]

    def genedex_index(self, text: Text, lookup_depth: int, sampling_rate: int) -> Path:
        program = self._programs.tool("genedex_driver")
        settings = (lookup_depth, sampling_rate)
        return self._index(
            "genedex",
            text,
            lambda file: [program, "build", text.alphabet, text.path, *settings, file],
            variant=f"-depth-{lookup_depth}-rate-{sampling_rate}",
        )

    def genedex(self, index: Path, huge_pages: bool = False) -> Driver:
        program = self._programs.tool("genedex_driver")
        return Driver([program, "serve", index], HUGE_PAGES if huge_pages else None)

    def libsais(self, text: Text) -> Driver:
        return Driver([self._programs.tool("libsais_driver"), text.alphabet, text.path])

    def _index(
        self, peer: str, text: Text, command: Callable[[Path], Command], variant: str = ""
    ) -> Path:
        """The stem of the index's files, which have a directory to themselves."""

        def make(directory: Path) -> None:
            self._workspace.require_room(text.path.stat().st_size * _ROOM_PER_BYTE[peer], peer)
            directory.mkdir()
            run(command(directory / "index"))

        return cached(self._workspace.peer_indexes / f"{text.name}.{peer}{variant}", make) / "index"
