import itertools

import numpy as np
import pytest

import oracle
import suftray

TRIPLETS = ["".join(bases) for bases in itertools.product("ACGT", repeat=3)]


@pytest.mark.parametrize("strand", ["both", "forward", "reverse"])
@pytest.mark.parametrize("options", [{}, {"mismatches": 2}, {"iupac": True, "mismatches": 1}])
def test_searches_agree_with_a_scan(index, records, strand, options):
    patterns = ["ACGT", "gaattc", records["chr2"][5:25], "TTTTTTTTTTTT", "CAT"]
    patterns += ["GARTYN"] * ("iupac" in options)
    options = {"strand": strand, **options}
    expected = [oracle.locate(records, pattern, **options) for pattern in patterns]
    assert [index.locate(pattern, **options) for pattern in patterns] == expected
    assert [index.count(pattern, **options) for pattern in patterns] == [*map(len, expected)]
    assert index.count_many(patterns, **options).tolist() == [*map(len, expected)]


class Seq:
    """Like Biopython's."""

    def __init__(self, letters):
        self.letters = letters

    def __bytes__(self):
        return self.letters.encode()


FORMS = {
    "str": list,
    "bytes": lambda patterns: [pattern.encode() for pattern in patterns],
    "generator": lambda patterns: (pattern for pattern in patterns),
    "mixed": lambda patterns: [*patterns[:-2], Seq(patterns[-2]), bytearray(patterns[-1], "ascii")],
    "array of str": np.array,
    "array of bytes": lambda patterns: np.array(patterns, "S"),
    "array of objects": lambda patterns: np.array(patterns, object),
    "rows": lambda patterns: np.array(patterns, "S").view(np.uint8).reshape(-1, 3),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("threads", [1, 0])
def test_count_many_keeps_the_order_across_batches(index, records, form, threads):
    # An odd period, so that no two batches are alike.
    expected = [oracle.count(records, pattern) for pattern in TRIPLETS[1:]]
    counts = index.count_many(FORMS[form](TRIPLETS[1:] * 1100), threads=threads)
    assert counts.tolist() == expected * 1100
    assert counts.dtype == np.int64 and counts.flags.writeable


def test_nothing_has_no_hits(index):
    assert index.count_many([]).shape == (0,)
    assert index.count_many(np.empty((2, 0), np.uint8)).tolist() == [0, 0]
    assert (index.count(""), index.locate(""), index.smem("")) == (0, [], [])


@pytest.mark.parametrize(("alphabet", "top"), [("bytes", 255), ("u16", 65535), ("u32", 2**32 - 1)])
def test_numbers_are_found_in_every_form(path, alphabet, top):
    tokens = [top, 0, 49, top, 0, 7, 49, 50, top, 0]
    index = suftray.build(path, {"text": tokens}, alphabet=alphabet)
    pairs = [[top, 0], [49, 50], [0, top]]
    expected = [oracle.occurrences(tokens, pair) for pair in pairs]
    for patterns in (pairs, np.array(pairs), np.array(pairs, ">u4", order="F"), [*np.array(pairs)]):
        assert index.count_many(patterns).tolist() == expected
    assert index.count_many(["12" if alphabet == "bytes" else "49 50"]).tolist() == [1]
    assert index.locate((0, 7, 49)) == [("text", 4, 7, 0, "+")]
    assert list(index.extract("text", 2, 5)) == tokens[2:5]
    assert index.smem([9, 7, 49, 50], min_length=2, positions=1) == [
        (1, 4, 1, [("text", 5, 8, 0, "+")])
    ]
    for pattern in ([top + 1], [-1], [0.5], [2**70]):
        with pytest.raises(suftray.PatternError):
            index.count(pattern)
    for options in ({"strand": "reverse"}, {"iupac": True}):
        with pytest.raises(suftray.UsageError, match="has no"):
            index.count([0], **options)


def test_a_str_is_its_utf8_in_a_byte_index(path):
    index = suftray.build(path, {"text": "café cafe ".encode() + b"\xff"}, alphabet="bytes")
    assert index.count_many(["caf", "é", "É"]).tolist() == [2, 1, 0]
    assert index.count_many(["caf", "\udcff"]).tolist() == [2, 1]


def test_smems_agree_with_a_scan(index, records):
    read = records["chr1"][190:225] + oracle.reverse_complement(records["chr2"][10:35]) + "ACCA"
    expected = oracle.smems(records, read, 6)
    assert {count for *_, count in expected} >= {1, 2}
    assert index.smem(read, min_length=6, positions=9) == [
        (a, b, count, oracle.locate(records, read[a:b])) for a, b, count in expected
    ]
    assert index.smem(read) == [(*smem, []) for smem in oracle.smems(records, read, 19)]


def test_mappability_is_the_count_of_each_kmer(index, records, monkeypatch):
    monkeypatch.setattr("suftray._search._POSITIONS", 50)
    text = records["chr1"]
    expected = [oracle.count(records, text[at : at + 4]) for at in range(len(text) - 3)] + [0] * 3
    assert index.mappability("chr1", k=4).tolist() == expected
    assert index.mappability("chr1", 230, 300, k=4, threads=2).tolist() == expected[230:300]


def test_extract_gives_back_what_was_indexed(index, records):
    assert {name: index.extract(name) for name in records} == records
    piece = records["chr1"][230:260]
    assert index.extract("chr1", 230, 260) == piece
    assert index.extract(b"chr1", 230, 260, strand="-") == oracle.reverse_complement(piece)
    with pytest.warns(suftray.SuftrayWarning, match="clipped"):
        assert index.extract("chr2", 100, 10**6) == records["chr2"][100:]


def test_one_warning_counts_the_unmatchable_patterns_of_all_batches(index):
    with pytest.warns(suftray.SuftrayWarning, match="40,000 patterns.*iupac=True") as caught:
        assert not index.count_many(["ANA"] * 40_000).any()
    assert [warning.filename for warning in caught] == [__file__]


def test_max_hits_cuts_and_warns(index, records):
    with pytest.warns(suftray.SuftrayWarning, match="max_hits"):
        hits = index.locate("CA", max_hits=3)
    assert len(hits) == 3 and set(hits) < set(oracle.locate(records, "CA"))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda index: index.count("AC!T"), suftray.PatternError, "AC!T"),
        (lambda index: index.count("\ud800"), suftray.PatternError, "dna"),
        (lambda index: index.count_many(["A", "é"]), suftray.PatternError, "é"),
        (lambda index: index.count_many("ACGT"), TypeError, "many"),
        (lambda index: index.count_many(["A", None]), TypeError, "NoneType"),
        (lambda index: index.count(5), TypeError, "int"),
        (lambda index: index.count("A", strand="+"), suftray.UsageError, "forward"),
        (lambda index: index.count("A", mismatches=4), suftray.UsageError, "0 to 3"),
        (lambda index: index.extract("chr9"), suftray.UnknownRecordError, "chr9"),
        (lambda index: index.extract("chr1", -1), suftray.UsageError, "start"),
        (lambda index: index.extract("chr1", 5, 4), suftray.UsageError, "after"),
        (lambda index: index.mappability("empty", k=0), suftray.UsageError, "at least 1"),
    ],
)
def test_a_bad_request_raises_its_type(index, call, error, message):
    with pytest.raises(error, match=message):
        call(index)
