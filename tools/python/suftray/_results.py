"""What an index answers with. Positions count from 0, and ends are exclusive."""

from typing import Literal, NamedTuple

Sign = Literal["+", "-"]


class Hit(NamedTuple):
    """One occurrence, in the coordinates of the forward strand."""

    record: str
    start: int
    end: int
    mismatches: int
    strand: Sign


class Smem(NamedTuple):
    """A stretch of a read that occurs, and lies in no longer one that does."""

    start: int
    end: int
    count: int  # type: ignore[assignment]  # It hides `tuple.count`, which nobody will miss.
    positions: list[Hit]


class Record(NamedTuple):
    """A named sequence. Its description is the rest of its header line."""

    name: str
    length: int
    description: str
