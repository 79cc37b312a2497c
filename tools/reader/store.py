"""Store the samples' indexes and answers: `python3 tools/reader/store.py SUFTRAY DIRECTORY`."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from naive import patterns, scan
from samples import Sample, build, samples


def _lines(items: Sequence[object]) -> str:
    return ",\n".join(json.dumps(item, separators=(",", ":")) for item in items)


def answers(sample: Sample) -> str:
    def show(symbols: list[int]) -> str | list[int]:
        return bytes(symbols).decode() if sample.alphabet in ("dna", "protein") else symbols

    records = [
        {"name": record.name, "description": record.description, "content": show(record.symbols)}
        for record in sample.live()
    ]
    searches = []
    for pattern in patterns(sample, 10):
        hits = scan(sample, pattern)
        searches.append({"pattern": show(pattern), "count": len(hits), "hits": hits})
    return f'{{"records":[\n{_lines(records)}\n],"patterns":[\n{_lines(searches)}\n]}}\n'


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    binary, directory = sys.argv[1], Path(sys.argv[2])
    directory.mkdir(parents=True, exist_ok=True)
    for name, sample in samples(seed=1).items():
        # The binary refuses an index that exists, so nothing stored is overwritten.
        build(binary, sample, directory / f"{name}.idx")
        (directory / f"{name}.json").write_text(answers(sample))


if __name__ == "__main__":
    main()
