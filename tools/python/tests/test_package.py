import doctest
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_the_stubs_match_the_native_module():
    command = [sys.executable, "-m", "mypy.stubtest", "suftray._native"]
    subprocess.run(command, cwd=ROOT / "tools/python", check=True)


def test_the_documented_examples_hold(tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests/data/lambda.fa.gz", tmp_path)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted and not outcome.failed
