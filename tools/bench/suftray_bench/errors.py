"""What ends a suite and fails the run. A missed bar does neither."""

from collections.abc import Mapping


class BenchError(Exception):
    """A tool is missing or failed, or an answer is wrong."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise BenchError(complaint)


def require_agreement(subject: str, answers: Mapping[str, object]) -> None:
    """Fails unless everyone gave the same answer."""
    first, *others = answers.values()
    if any(other != first for other in others):
        listing = "; ".join(f"{name}: {str(answer)[:200]}" for name, answer in answers.items())
        raise BenchError(f"the answers disagree on {subject} ({listing})")
