"""Inputs that bring out every part of the format, and how the binary indexes them."""

import random
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from tray_reader.alphabets import WIDTHS


@dataclass
class Record:
    name: str
    symbols: list[int]
    description: str = ""


@dataclass
class Sample:
    alphabet: str
    options: str
    built: list[Record]
    appended: list[Record] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)

    def live(self) -> list[Record]:
        return [record for record in self.built + self.appended if record.name not in self.removed]


def _repeats(rng: random.Random, symbols: list[int], lengths: list[int]) -> list[int]:
    """Prefixes of one stretch. Each shorter one adds a separating node above the longest."""
    stretch = rng.choices(symbols, k=max(lengths))
    text = []
    for length in lengths:
        text += stretch[:length] + rng.choices(symbols, k=3)
    return text


def _tokens(rng: random.Random, alphabet: str, symbols: list[int], threshold: int) -> Sample:
    records = [
        Record("mixed", rng.choices(symbols, [8, 8] + [1] * (len(symbols) - 2), k=250)),
        Record("repeats", _repeats(rng, symbols, [14] * 10 + [3, 4, 5, 7])),
        Record("one", symbols[-1:]),
    ]
    return Sample(alphabet, f"--threshold {threshold} --root-depth 2", records)


def samples(seed: int) -> dict[str, Sample]:
    rng = random.Random(seed)

    def bases(count: int) -> list[int]:
        return rng.choices(b"ACGT", k=count)

    dna = [
        Record("mixed", [*bases(150), *b"NNNRY-.acgtnnacGT", *bases(80), *b"an"], " two  blanks"),
        Record("empty", []),
        Record("deep", [*b"nN", *_repeats(rng, list(b"ACGT"), [285] * 5 + [262, 270, 12, 15])]),
        Record("rna", list(b"ACGUUGCAuugacNC"), "\tafter a tab"),
        Record("short", list(b"CNCNGNCANTTNA" * 3 + b"A" * 20)),
    ]
    protein = [
        Record("all", list(b"ACDEFGHIKLMNPQRSTVWYUOmkvXxBZJ*-.lle"), " every letter"),
        Record("skewed", rng.choices(b"LEKAG", [6, 6, 1, 1, 1], k=400)),
        Record("repeats", _repeats(rng, list(b"MKVLEFPQ"), [12] * 26 + [4])),
    ]
    shared = bases(25)
    parts = [Record(f"r{i}", bases(60) + shared + bases(60), f" part {i}") for i in range(4)]
    logged = [
        Record("kept", [*shared, *b"NNacgt", *bases(20)], " in the log"),
        Record("dropped", bases(10) + shared),
        Record("last", list(b"GAUUACA")),
    ]
    changed = "--threshold 0 --max-tray-symbols 300 --log-limit 1000"
    return {
        "dna": Sample("dna", "--threshold 5 --root-depth 3", dna),
        "protein": Sample("protein", "--threshold 0 --root-depth 1", protein),
        "bytes": _tokens(rng, "bytes", [101, 32, 0, 10, 65, 97, 255], 9),
        "u16": _tokens(rng, "u16", [464, 13, 65535], 8),
        "u32": _tokens(rng, "u32", [70000, 1, 0, 256, 1 << 31, (1 << 32) - 1], 0),
        "changed": Sample("dna", changed, parts, logged, ["r1", "dropped"]),
    }


def _write(records: list[Record], alphabet: str, directory: Path) -> list[Path]:
    for record in records:
        content = b"".join(s.to_bytes(WIDTHS[alphabet], "little") for s in record.symbols)
        if alphabet in ("dna", "protein"):
            content = f">{record.name}{record.description}\n".encode() + content + b"\n"
        (directory / record.name).write_bytes(content)
    return [directory / record.name for record in records]


def build(binary: str, sample: Sample, index: Path) -> None:
    def run(*arguments: str | Path) -> None:
        subprocess.run([binary, "--quiet", *arguments], check=True)

    with tempfile.TemporaryDirectory() as scratch:
        inputs = _write(sample.built, sample.alphabet, Path(scratch))
        run("build", "-o", index, "--alphabet", sample.alphabet, *sample.options.split(), *inputs)
        if sample.appended:
            run("append", index, *_write(sample.appended, sample.alphabet, Path(scratch)))
    if sample.removed:
        run("remove", index, *sample.removed)
