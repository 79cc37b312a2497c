"""The command line: chooses suites, runs them and prints the report."""

import argparse
import os
import platform
import re
import time
import traceback
from collections.abc import Sequence
from pathlib import Path

from .bench import Bench, Suite
from .errors import BenchError
from .process import note, run
from .programs import REPOSITORY
from .report import GIB, Result, duration, table
from .suites import SUITES


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/bench/run",
        description="Runs suftray and its peers in turn, and prints each figure beside its bar.",
        epilog="Exit status: 1 if answers disagree or a tool fails, but not for a missed bar.",
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="by default, all")
    add("--list", action="store_true", help="list the suites")
    add("--quick", action="store_true", help="use tiny sizes, to try the suites")
    add("--keep", action="store_true", help="do not delete the big files")
    add("--repeats", type=int, default=3, metavar="N", help="runs for each median (default: 3)")
    add(
        "--work",
        type=Path,
        default=REPOSITORY / "target" / "bench",
        metavar="DIR",
        help="where data and indexes go (default: target/bench)",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {suite.name for suite in SUITES}:
        parser.error(f"no such suite: {', '.join(sorted(unknown))}; see --list")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def _heading(bench: Bench) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / GIB
    version = run([bench.programs.suftray, "--version"]).strip()
    if (REPOSITORY / ".git").exists():
        version += f" ({run(['git', '-C', REPOSITORY, 'describe', '--always', '--dirty']).strip()})"
    return (
        f"# Benchmark of {version}\n\n"
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"Linux {platform.release()}. Times are medians of {bench.repeats} unless a row says "
        "otherwise. Texts named sim-… are simulated.\n"
        + ("\n**Quick run: at these sizes the verdicts mean nothing.**\n" if bench.quick else "")
    )


def _run_suite(bench: Bench, suite: Suite) -> tuple[list[Result], bool]:
    """Prints its table, even if it breaks off, and says whether it came to its end."""
    note(f"suite {suite.name}")
    results: list[Result] = []
    start, failure = time.monotonic(), None
    try:
        bench.workspace.require_room(0 if bench.quick else suite.gigabytes * 1e9, suite.name)
        # What was yielded before a failure stays in the list.
        results.extend(suite.run(bench))
    except (BenchError, OSError) as error:
        failure = str(error)
    except ValueError:
        # A tool's output was not as expected, which is no reason to lose the later suites.
        failure = traceback.format_exc().strip()
    print(f"## {suite.name}\n\n{suite.summary}. Ran for {duration(time.monotonic() - start)}.\n")
    if results:
        print(f"{table(results)}\n")
    if failure:
        print(f"**Failed:**\n\n```\n{failure}\n```\n")
    print(end="", flush=True)
    return results, failure is None


def _run_all(bench: Bench, suites: Sequence[Suite], keep: bool) -> int:
    print(_heading(bench), flush=True)
    verdicts: list[bool] = []
    failed: list[str] = []
    for place, suite in enumerate(suites, start=1):
        results, has_ended = _run_suite(bench, suite)
        verdicts += [verdict for result in results for verdict in result.verdicts()]
        failed += [] if has_ended else [suite.name]
        if not keep:
            _tidy(bench, suites[place:])
    print(f"{sum(verdicts)} bars met, {verdicts.count(False)} missed.")
    if failed:
        print(f"**Failed: {', '.join(failed)}.**")
    return 1 if failed else 0


def _tidy(bench: Bench, later: Sequence[Suite]) -> None:
    """Deletes the big files that none of the `later` suites has a use for."""
    wanted = {text for suite in later for text in suite.shares(bench.texts)}
    bench.workspace.emptied(bench.scratch.name)
    bench.indexes.remove_all_but(wanted)
    if bench.texts.human_sized not in wanted:
        bench.texts.remove_largest()


def main() -> int:
    arguments = _arguments()
    if arguments.list:
        for suite in SUITES:
            print(f"{suite.name:<14}{suite.summary}")
        return 0
    # Always in the list's order, in which an index is timed as it is built and only then shared.
    suites = [suite for suite in SUITES if suite.name in arguments.suites] or SUITES
    try:
        bench = Bench(arguments.work, arguments.repeats, arguments.quick)
        try:
            return _run_all(bench, suites, arguments.keep)
        finally:
            if not arguments.keep:
                _tidy(bench, [])
    except (BenchError, OSError) as error:
        note(str(error))
        return 1
    except KeyboardInterrupt:
        return 130
