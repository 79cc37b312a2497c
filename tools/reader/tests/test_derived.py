"""The sections that a count does not read hold what `format_spec/tray.md` says."""

import struct
from bisect import bisect_left
from itertools import pairwise
from os.path import commonprefix
from pathlib import Path

import pytest

from tray_reader.sections import words
from tray_reader.tray import Tray

STORED = Path(__file__).parents[3] / "tests" / "data" / "format-1"


@pytest.fixture(params=["dna", "protein", "bytes", "u16", "u32"])
def tray(request):
    return Tray(STORED / f"{request.param}.idx" / "000001.tray")


def suffixes(tray):
    return [tray.text.suffix(place, 400) for place in range(tray.header.suffixes)]


def lcp(one, other):
    return len(commonprefix([one, other]))


def test_splits(tray):
    width, ordered, splits = tray.text.width, suffixes(tray), [0]
    for before, after in pairwise(ordered):
        shared = lcp(before, after)
        splits.append(shared * (width + 1))
        if shared < len(before):
            splits[-1] += 1 + width - (before[shared] ^ after[shared]).bit_length()
    assert tray.sections["lcp"] == bytes(min(split, 255) for split in splits) + bytes(32)
    long = [place for place, split in enumerate(splits) if split >= 255]
    assert tray.sections["long_lcp"] == b"".join(splits[p].to_bytes(5, "little") for p in long)
    counts = tuple(bisect_left(long, place) for place in range(0, len(splits), 128))
    assert words(tray.sections["long_lcp_counts"]) == counts


def test_probes(tray):
    width, probed, probes = tray.text.width, suffixes(tray)[:: 1 << tray.header.probe_shift], []
    for p, suffix in enumerate(probed):
        d = p & -p
        left = lcp(suffix, probed[p - d]) if p > d else 0
        right = lcp(suffix, probed[p + d]) if p and p + d < len(probed) else 0
        ranks = suffix[max(left, right) :][: 56 // width]
        key = sum(rank << 64 - width * i for i, rank in enumerate(ranks, 1)) + len(ranks)
        probes.append((left, right, key))
    assert list(struct.iter_unpack("<IIQ", tray.sections["rmq"])) == probes


def test_guides(tray):
    for guide, name in [("renaming", "alphabet"), ("segment_guide", "segment_lasts")]:
        shift, *counts = words(tray.sections[guide])
        values = words(tray.sections[name])
        assert counts == [bisect_left(values, p << shift) for p in range((values[-1] >> shift) + 2)]
