"""Runs other programs."""

import shlex
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from .errors import BenchError

Word = str | int | Path
Command = Sequence[Word]


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def note(message: str) -> None:
    """Progress goes to standard error, so that standard output is the report alone."""
    print(f"[{time.strftime('%H:%M:%S')}] {message}", file=sys.stderr, flush=True)


def failure(command: Command, errors: bytes) -> BenchError:
    last_lines = errors.decode(errors="replace").strip().splitlines()[-15:]
    return BenchError("\n".join([f"failed: {shlex.join(words(command))[:400]}", *last_lines]))


def run(
    command: Command,
    *,
    into: Path | None = None,
    directory: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Runs a command without timing it, and returns its output unless that goes `into` a file."""
    with ExitStack() as stack:
        done = subprocess.run(
            words(command),
            stdin=subprocess.DEVNULL,
            stdout=stack.enter_context(into.open("wb")) if into else subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=directory,
            env=environment,
            check=False,
        )
    if done.returncode != 0:
        raise failure(command, done.stderr)
    return (done.stdout or b"").decode()


def pipe(producer: Command, consumer: Command) -> str:
    """Returns what `consumer` makes of the output of `producer`, which is never stored."""
    script = f"{shlex.join(words(producer))} | {shlex.join(words(consumer))}"
    return run(["bash", "-o", "pipefail", "-c", script])
