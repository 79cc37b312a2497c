"""Runs the workflow with Snakemake, in directories whose names have spaces."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

WORKFLOW = Path(__file__).parents[1]
# Notes each call. If the file `kill` is there, the third shard's job stalls on its input, and is
# killed once it has begun to write.
WRAPPER = """#!/usr/bin/env bash
echo "$*" >> calls
if [[ -e kill && $* == *'--shard 3/4'* ]]; then
    mkfifo stalled
    "$SUFTRAY" build -o 'the results/shards/3-of-4.idx' stalled &
    for _ in {1..3000}; do
        [[ -e 'the results/shards/.3-of-4.idx.building/LOCK' ]] && break
        sleep 0.01
    done
    kill -KILL $! $$
fi
exec "$SUFTRAY" "$@"
"""


class Project:
    def __init__(self, root):
        self.root, self.out = root, root / "the results"
        shutil.copytree(WORKFLOW, root / "the workflow")
        (root / "the program").write_text(WRAPPER)
        (root / "the program").chmod(0o755)

        rng = random.Random(1)
        self.records = {f"r{9 - n}": "".join(rng.choices("ACGT", k=400 + 9 * n)) for n in range(10)}
        fasta = [f">{name}\n{text}\n" for name, text in self.records.items()]
        (root / "first half.fa").write_text("".join(fasta[:5]))
        (root / "second half.fa").write_text("".join(fasta[5:]))
        # Neighbours share a name, and the earlier one is only in a later shard.
        last, first = self.records["r0"][:20], self.records["r9"][:20]
        self.patterns = [("p", last), ("p", first), ("p", "A" * 30), ("q", "GATC"), ("p", "CAT")]
        (root / "the patterns.fa").write_text("".join(f">{n}\n{p}\n" for n, p in self.patterns))
        self.config = {
            "inputs": ["first half.fa", "second half.fa"],
            "output": str(self.out),
            "suftray": "./the program",
            "build": {"threads": 2, "mem_mb": 500},
            "search": {"threads": 1},
            "searches": {
                "exact hits": {"patterns": "the patterns.fa"},
                "near": {"patterns": "the patterns.fa", "options": ["-m", 1], "locate": False},
            },
        }

    def snakemake(self, *arguments):
        """Its status and messages, and the calls that it made."""
        (self.root / "config.json").write_text(json.dumps(self.config))
        (self.root / "calls").write_text("")
        command = [sys.executable, "-m", "snakemake", *arguments, "-s", "the workflow/Snakefile"]
        done = subprocess.run(
            [*command, "--configfile", "config.json", "--cores", "2", "--scheduler", "greedy"],
            cwd=self.root,
            env={**os.environ, "XDG_CACHE_HOME": str(self.root / "cache")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
            check=False,
        )
        return done.returncode, done.stdout, (self.root / "calls").read_text().splitlines()

    def suftray(self, *arguments):
        return subprocess.check_output([os.environ["SUFTRAY"], *arguments], cwd=self.root).decode()

    def scan(self):
        lines = []
        for name, pattern in self.patterns:
            reverse = pattern[::-1].translate(str.maketrans("ACGT", "TGCA"))
            for record, text in self.records.items():
                for at in range(len(text)):
                    for sign, form in (("+", pattern), ("-", reverse)):
                        if text.startswith(form, at):
                            lines.append(f"{record}\t{at}\t{at + len(form)}\t{name}\t0\t{sign}\n")
        return "".join(lines)


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "a project")


def test_four_shards_answer_as_one_plain_index(project):
    status, messages, calls = project.snakemake()
    assert status == 0, messages

    project.suftray("build", "-o", "plain", *project.config["inputs"])
    query = ["-f", "the patterns.fa"]
    for file, command in [
        ("exact hits.bed", ["locate"]),
        ("exact hits.counts.tsv", ["count"]),
        ("near.counts.tsv", ["count", "-m", "1"]),
    ]:
        expected = project.suftray(*command, "plain", *query)
        assert (project.out / file).read_text() == expected
        assert project.suftray(*command, project.out / "merged.idx", *query) == expected
    assert (project.out / "exact hits.bed").read_text() == project.scan()
    assert not (project.out / "near.bed").exists()

    for start, limits, jobs in [
        ("build", "--threads 2 --memory 400M", 4),
        ("merge", "--threads 1 --memory 1600M", 1),
        ("count", "--threads 1", 8),
        ("locate", "--threads 1", 4),
    ]:
        assert [limits in call for call in calls if call.startswith(start)] == [True] * jobs


def test_a_rerun_redoes_the_killed_shard_alone(project):
    del project.config["searches"]["near"]
    (project.root / "kill").touch()
    status, messages, _ = project.snakemake("--keep-going")
    assert status != 0
    leftover = project.out / "shards/.3-of-4.idx.building"
    assert leftover.exists(), messages
    assert not (project.out / "merged.idx").exists()

    (project.root / "kill").unlink()
    status, messages, calls = project.snakemake("--rerun-incomplete")
    assert status == 0, messages
    assert sorted(call.split()[0] for call in calls) == ["build", "count", "locate", "merge"]
    assert all("3-of-4" in call for call in calls)
    assert not leftover.exists()
    assert (project.out / "exact hits.bed").read_text() == project.scan()


def test_a_mistyped_key_is_refused(project):
    project.config["shard"] = 8
    status, messages, calls = project.snakemake()
    assert status != 0 and "'shard' was unexpected" in messages and not calls


@pytest.mark.parametrize(
    ("counts", "hits", "complaint"),
    [
        ("p\t1\n", "", "fewer hits"),
        ("p\t1\n", "hit\nhit\n", "more hits"),
        ("q\t1\n", "hit\n", "same patterns"),
        ("", "", "same patterns"),
    ],
)
def test_gathering_refuses_answers_that_do_not_fit(tmp_path, counts, hits, complaint):
    for name, text in {"c1": "p\t0\n", "h1": "", "c2": counts, "h2": hits}.items():
        (tmp_path / name).write_text(text)
    command = [sys.executable, WORKFLOW / "gather.py", "--counts", "c1", "c2", "--hits", "h1", "h2"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and complaint in done.stderr
