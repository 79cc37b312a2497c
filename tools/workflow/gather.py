"""Joins the shards' answers into what one index of all their records would print.

Shards are runs of records, in order, so a pattern's hits are those of each shard in turn. Names may
repeat and `locate` prints nothing for an absent pattern, so only the counts can tell where one
pattern's hits end. Memory is constant.
"""

import argparse
import resource
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import zip_longest
from pathlib import Path
from typing import BinaryIO


def patterns(counts: Sequence[BinaryIO]) -> Iterator[tuple[bytes, list[int]]]:
    """Each pattern's name, and its count in each shard."""
    for lines in zip_longest(*counts, fillvalue=b""):
        name = lines[0].rpartition(b"\t")[0]
        numbers = []
        for file, line in zip(counts, lines, strict=True):
            own_name, _, number = line.rpartition(b"\t")
            if own_name != name or not number.endswith(b"\n"):
                sys.exit(f"{file.name} and {counts[0].name} do not list the same patterns")
            numbers.append(int(number))
        yield name, numbers


def gather_counts(counts: Sequence[BinaryIO], out: BinaryIO) -> None:
    out.writelines(b"%b\t%d\n" % (name, sum(numbers)) for name, numbers in patterns(counts))


def gather_hits(counts: Sequence[BinaryIO], hits: Sequence[BinaryIO], out: BinaryIO) -> None:
    for _, numbers in patterns(counts):
        for file, number in zip(hits, numbers, strict=True):
            for _ in range(number):
                line = file.readline()
                if not line.endswith(b"\n"):
                    sys.exit(f"{file.name} has fewer hits than were counted")
                out.write(line)
    for file in hits:
        if file.read(1):
            sys.exit(f"{file.name} has more hits than were counted")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=Path, nargs="+", required=True, help="of each shard")
    parser.add_argument("--hits", type=Path, nargs="+", default=[], help="print these instead")
    arguments = parser.parse_args()

    # Two files for each of 512 shards would pass the usual soft limit.
    with suppress(ValueError, OSError):
        _, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard_limit, hard_limit))
    with ExitStack() as stack:
        counts = [stack.enter_context(path.open("rb")) for path in arguments.counts]
        hits = [stack.enter_context(path.open("rb")) for path in arguments.hits]
        if hits:
            gather_hits(counts, hits, sys.stdout.buffer)
        else:
            gather_counts(counts, sys.stdout.buffer)


if __name__ == "__main__":
    main()
