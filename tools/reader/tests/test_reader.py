"""The reader against a naive scan, on the stored indexes and on fresh ones."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from naive import patterns, scan
from samples import Record, Sample, build, samples
from tray_reader.checks import FormatError
from tray_reader.index import Index

ROOT = Path(__file__).parents[3]
STORED = ROOT / "tests" / "data" / "format-1"
EVERY_PATH = {f"kind {kind}" for kind in range(4)} | {
    "kind 1 with a span",
    "kind 4 with a span",
    "short suffixes",
}


def walked(index):
    return set().union(*(tray.walked for tray in index.trays))


def check_fresh(sample, path, per_record):
    build(os.environ["SUFTRAY"], sample, path)
    index = Index(path)
    for pattern in patterns(sample, per_record):
        assert index.count(pattern) == len(scan(sample, pattern)), (path.name, pattern)
    return walked(index)


def test_stored_indexes_give_their_answers_through_every_kind_of_node():
    paths, filled = set(), set()
    for name in ["dna", "protein", "bytes", "u16", "u32", "changed"]:
        index = Index(STORED / f"{name}.idx")
        for search in json.loads((STORED / f"{name}.json").read_text())["patterns"]:
            pattern = search["pattern"]
            symbols = pattern.encode() if isinstance(pattern, str) else pattern
            assert index.count(symbols) == search["count"], (name, pattern)
        paths |= walked(index)
        filled |= {name for name, content in index.trays[0].sections.items() if content}
    assert paths == EVERY_PATH
    assert set(index.trays[0].sections) - filled == {"wide_root"}
    assert (len(index.trays), len(index.removed), len(index.logged)) == (2, 2, 3)


def test_fresh_indexes_give_a_scans_answers_through_every_kind_of_node(tmp_path):
    paths = set()
    for name, sample in samples(seed=2).items():
        paths |= check_fresh(sample, tmp_path / name, 60)
    assert paths == EVERY_PATH


def test_a_wide_root_line_and_a_section_of_two_blocks(tmp_path):
    record = Record("long", random.Random(3).choices(b"ACGT", k=270_000))
    sample = Sample("dna", "--root-depth 3", [record])
    assert "wide line" in check_fresh(sample, tmp_path / "wide", 4)


def test_a_flipped_byte_is_caught_anywhere(tmp_path):
    copy = shutil.copytree(STORED / "changed.idx", tmp_path / "copy")
    for path in copy.iterdir():
        whole = path.read_bytes()
        for at in range(0, len(whole), 29 if path.suffix == ".tray" else 1):
            path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
            with pytest.raises(FormatError, match=path.name):
                Index(copy)
        path.write_bytes(whole)


def test_the_command_prints_counts():
    command = [sys.executable, ROOT / "tools" / "reader", STORED / "changed.idx", "gattaca", "N"]
    assert subprocess.check_output(command, text=True) == "gattaca\t1\nN\t0\n"
