"""What a suite is, and what it is given."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .driver import Driver
from .indexes import Indexes
from .measure import Stopwatch, in_turn, medians
from .patterns import Patterns
from .peers import Peers
from .process import Command, Word
from .programs import Programs
from .report import Result
from .texts import Text, Texts
from .workspace import Workspace


class Bench:
    def __init__(self, work: Path, repeats: int, quick: bool) -> None:
        self.repeats = repeats
        self.quick = quick
        self.workspace = Workspace(work)
        self.scratch = self.workspace.scratch
        self.programs = Programs(self.workspace)
        self.stopwatch = Stopwatch(self.programs)
        self.texts = Texts(self.workspace, self.programs, quick)
        self.patterns = Patterns(self.workspace, self.programs)
        self.indexes = Indexes(self.workspace, self.programs, self.stopwatch)
        self.peers = Peers(self.workspace, self.programs)
        self.batch = self.size(1_000_000, quick=20_000)

    def size(self, full: int, *, quick: int) -> int:
        return quick if self.quick else full

    def suftray(self, subcommand: str, *arguments: Word, threads: int = 1) -> Command:
        return [self.programs.suftray, subcommand, "-t", threads, *arguments]

    def suftray_driver(self, text: Text) -> Driver:
        return Driver([self.programs.suftray_driver, self.indexes.warm(text)])

    def race(self, commands: Mapping[str, Command], keep_output: bool = False) -> dict[str, float]:
        """Each command's median time. Kept output is in the scratch file of its name."""
        contestants = {
            name: partial(self.stopwatch.run, command, self.scratch / name if keep_output else None)
            for name, command in commands.items()
        }
        return medians(in_turn(self.repeats, contestants))


@dataclass(frozen=True)
class Suite:
    name: str
    summary: str
    run: Callable[[Bench], Iterator[Result]]
    # The texts whose indexes it would take over from an earlier suite. All others are deleted.
    shares: Callable[[Texts], Sequence[Text]] = lambda _: ()
    # The disk that it needs at full size beyond those indexes, checked before it starts.
    gigabytes: float = 2
