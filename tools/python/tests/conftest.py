import pytest

import suftray
from oracle import dna


@pytest.fixture
def records():
    repeat = dna(0, 40)
    return {
        "chr1": dna(1, 200) + repeat + "NNNN" + dna(2, 100).lower(),
        "empty": "",
        "chr2": repeat + "GAATTC" + dna(3, 150),
    }


@pytest.fixture
def path(tmp_path):
    return tmp_path / "an index.idx"


@pytest.fixture
def index(path, records):
    return suftray.build(path, records)
