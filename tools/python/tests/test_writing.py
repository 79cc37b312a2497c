import fcntl
import gzip
import json
import os
import subprocess
import threading
from datetime import timedelta

import pytest

import oracle
import suftray


def contents(path):
    index = suftray.open(path)
    return {record.name: index.extract(record.name) for record in index.records()}


def command(*arguments):
    return subprocess.check_output([os.environ["SUFTRAY"], "--quiet", *arguments])


def test_files_are_read_in_order(path, tmp_path):
    (tmp_path / "a.fa.gz").write_bytes(gzip.compress(b">one the first\nMKVLEEQ\n"))
    (tmp_path / "b.fa").write_text(">two\nPEPTIDE\nEE\n")
    index = suftray.build(path, [tmp_path / "a.fa.gz", str(tmp_path / "b.fa")])
    assert index.alphabet == "protein"
    assert index.records() == [("one", 7, "the first"), ("two", 9, "")]
    assert index.count("EE") == 3


def test_names_and_paths_that_are_not_utf8_survive(tmp_path):
    fasta, path = tmp_path / "\udcfe.fa", bytes(tmp_path) + b"/\xff.idx"
    fasta.write_bytes(b">caf\xe9\nGATTACA\n>caf\xe8\nCCCC\n")
    index = suftray.build(path, fasta)
    name = index.locate("GATTACA")[0].record
    assert name.encode("utf-8", "surrogateescape") == b"caf\xe9"
    assert index.extract(name) == index.extract(b"caf\xe9") == "GATTACA"
    suftray.remove(path, name)
    assert contents(path) == {"caf\udce8": "CCCC"}


def test_each_change_shows_after_a_refresh(index, path, records):
    for change, edit in [
        (lambda: suftray.append(path, {"new": "GGAC"}), lambda: records.update(new="GGAC")),
        (lambda: suftray.extend(path, "new", "GTA"), lambda: records.update(new="GGACGTA")),
        (lambda: suftray.remove(path, ["chr1"]), lambda: records.pop("chr1")),
    ]:
        change()
        assert index.locate("ACG") == oracle.locate(records, "ACG")
        edit()
        assert (index.refresh(), index.refresh()) == (True, False)
        assert index.locate("ACG") == oracle.locate(records, "ACG")

    copy = path.with_name("copy")
    suftray.compact(path, output=copy)
    assert [*path.glob("*.log")]
    suftray.compact(path)
    assert not [*path.glob("*.log")]
    assert contents(path) == contents(copy) == records


def test_appended_numbers_take_the_width_of_the_index(path):
    suftray.build(path, alphabet="u32")
    suftray.append(path, {"text": [1, 70_000]})
    suftray.extend(path, "text", "3 4")
    assert suftray.open(path).extract("text").tolist() == [1, 70_000, 3, 4]


def test_merged_shards_hold_every_record_once(path, tmp_path, records):
    shards = [suftray.build(tmp_path / str(i), records, shard=(i, 2)) for i in (1, 2)]
    merged = suftray.merge(path, [shard.path for shard in shards])
    assert merged.locate("ACG") == oracle.locate(records, "ACG")


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ({"log_limit": "1.5KiB", "retain": "1h30m"}, "--log-limit 1.5KiB --retain 1h30m"),
        ({"log_limit": "2m", "retain": timedelta(days=2)}, "--log-limit 2m --retain 2d"),
        ({"log_limit": 77, "retain": "90", "memory": None}, "--log-limit 77 --retain 90"),
        ({"threshold": 5, "root_depth": 1}, "--threshold 5 --root-depth 1"),
        ({"max_tray_symbols": "400"}, "--max-tray-symbols 400"),
    ],
)
def test_settings_mean_what_the_command_lines_do(path, tmp_path, records, options, arguments):
    fasta, other = tmp_path / "in.fa", tmp_path / "other"
    fasta.write_text("".join(f">{name}\n{text}\n" for name, text in records.items() if text))
    suftray.build(path, fasta, **options)
    command("build", "-o", other, fasta, *arguments.split())
    assert json.loads(command("info", "--json", path))["records"] == 2
    assert (path / "MANIFEST").read_bytes() == (other / "MANIFEST").read_bytes()


def test_a_taken_name_is_refused_or_renamed(index, path):
    with pytest.raises(suftray.InputError, match="chr1"):
        suftray.append(path, {"chr1": "ACGT"})
    suftray.append(path, {"chr1": "ACGT"}, duplicates="rename")
    assert [*contents(path).values()][3:] == ["ACGT"]


def test_the_librarys_warnings_point_at_the_caller(path, tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b">one\nACGT\n") + b"trailing")
    with pytest.warns(suftray.SuftrayWarning, match="a.gz.*after the end") as caught:
        suftray.build(path, tmp_path / "a.gz")
    assert caught[0].filename == __file__


def test_only_force_replaces_an_index(index, path):
    with pytest.raises(FileExistsError):
        suftray.build(path, {"other": "ACGT"})
    assert suftray.build(path, {"other": "ACGT"}, force=True).records() == [("other", 4, "")]
    with pytest.raises(suftray.UsageError, match="none is given"):
        suftray.compact(path, force=True)


def test_a_second_writer_waits_unless_told_not_to(index, path):
    writer = threading.Thread(target=suftray.remove, args=(path, "chr1"))
    with (path / "LOCK").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with pytest.raises(suftray.BusyError):
            suftray.compact(path, wait=False)
        writer.start()
        writer.join(0.2)
        assert writer.is_alive()
    writer.join()
    assert "chr1" not in contents(path)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"memory": "1K"}, suftray.BudgetError),
        ({"memory": "lots"}, suftray.UsageError),
        ({"memory": -1}, suftray.UsageError),
        ({"memory": 4e9}, TypeError),
        ({"memroy": "4G"}, TypeError),
        ({"retain": "3y"}, suftray.UsageError),
        ({"alphabet": "rna"}, suftray.UsageError),
        ({"duplicates": "keep"}, suftray.UsageError),
        ({"shard": (3, 2)}, suftray.UsageError),
    ],
)
def test_a_bad_option_raises_its_type_and_leaves_nothing(path, records, options, error):
    with pytest.raises(error):
        suftray.build(path, records, **options)
    assert not [*path.parent.iterdir()]


def test_opening_tells_missing_from_foreign_from_damaged(index, path, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        suftray.open(tmp_path / "none")
    assert caught.value.filename == str(tmp_path / "none")
    with pytest.raises(suftray.NotAnIndexError):
        suftray.open(tmp_path)
    with next(path.glob("*.tray")).open("r+b") as tray:
        tray.seek(40)
        tray.write(b"\xaa" * 8)
    with pytest.raises(suftray.DamagedError):
        suftray.open(path)
