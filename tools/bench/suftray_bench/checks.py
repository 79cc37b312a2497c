"""Checks of answers that several suites make."""

import hashlib
from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path

from .bench import Bench
from .errors import require, require_agreement
from .patterns import read_patterns
from .process import Command, pipe, run
from .report import Checked
from .texts import Text


def same_hits(bench: Bench, sources: Mapping[str, Command], names: Sequence[str] = ()) -> int:
    """Checks that tools, by name, print the same hits, and returns how many.

    vmatch prints numbers for records, so it needs their `names`.
    """
    digester = bench.programs.tool("digest_hits")
    digests = {}
    for tool, command in sources.items():
        form = tool if tool in ("bowtie", "vmatch") else "bed"
        digests[tool] = pipe(command, [digester, form, *names]).strip()
    require_agreement("the number and digest of the hits", digests)
    hits = int(next(iter(digests.values())).split()[0])
    require(hits > 0, "nothing was found, so nothing was compared")
    return hits


def kept_outputs(bench: Bench, *tools: str) -> dict[str, Command]:
    """Commands that print again what `Bench.race` kept."""
    return {tool: ["cat", bench.scratch / tool] for tool in tools}


def file_digests(files: Sequence[Path]) -> list[str]:
    def digest(path: Path) -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    return [digest(path) for path in files]


def count(bench: Bench, index: Path, pattern: str) -> int:
    return int(run(bench.suftray("count", index, pattern)).split()[-1])


def found_at_origins(bench: Bench, text: Text, index: Path, far: int) -> Checked:
    """Checks that samples are found where they were taken, some of them past position `far`."""
    patterns = bench.patterns.with_origins(text, 150, 2_000)
    origins = set(read_patterns(patterns))
    hits = run(bench.suftray("locate", "--strand", "forward", index, "-f", patterns))
    rows = (line.split("\t") for line in hits.splitlines())
    missing = origins - {name for record, start, _, name, *_ in rows if name == f"{record}:{start}"}
    require(not missing, f"not found where they were taken from: {sorted(missing)[:5]}")

    listing = run(bench.suftray("info", "--records", index)).split()
    starts = accumulate(map(int, listing[1::2]), initial=0)
    record_starts = dict(zip(listing[::2], starts, strict=False))
    places = (origin.split(":") for origin in origins)
    beyond = sum(record_starts[record] + int(start) > far for record, start in places)
    require(beyond > 0, f"no sample lies past position {far:,}")
    return Checked(
        "sampled 150-mers are found where they were taken from",
        f"{len(origins):,} samples, {beyond:,} of them past position {far:,}",
    )
