"""Patterns for a sample, and their hits by a scan of its inputs."""

import random

from samples import Sample
from tray_reader.alphabets import fold


def patterns(sample: Sample, per_record: int) -> list[list[int]]:
    """Pieces of every record, removed or not: as they are, changed, and across a record's end."""
    rng = random.Random(0)
    records = [record.symbols for record in sample.built + sample.appended if record.symbols]
    symbols = sorted({symbol for record in records for symbol in record})
    found = [[symbols[0]], [symbols[1], symbols[0]]]
    for record, following in zip(records, records[1:] + records[:1], strict=True):
        found += [record[-3:], record[-3:] + following[:3]]
        if len(record) > 1000:
            # These end before, within and beyond the separators of a deep repeat, or leave them.
            found += [record[2:end] for end in (250, 268, 280, 300)]
            found += [[*record[2:268], symbol] for symbol in sorted(set(record[2:268]))]
        for _ in range(per_record):
            start = rng.randrange(len(record))
            piece = record[start : start + rng.choice([2, 3, 4, 5, 7, 12, 30])]
            changed = piece.copy()
            changed[rng.randrange(len(piece))] = rng.choice(symbols)
            found += [piece, changed]
    return [list(pattern) for pattern in sorted(set(map(tuple, found))) if pattern]


def scan(sample: Sample, pattern: list[int]) -> list[tuple[int, int]]:
    """Each hit's live record, numbered from 0, and its start."""
    wanted = fold(sample.alphabet, pattern)
    if None in wanted:
        return []
    texts = [fold(sample.alphabet, record.symbols) for record in sample.live()]
    return [
        (number, start)
        for number, text in enumerate(texts)
        for start, symbol in enumerate(text)
        if symbol == wanted[0] and text[start : start + len(wanted)] == wanted
    ]
