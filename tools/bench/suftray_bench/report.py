"""Figures, their bars, and the Markdown that shows them."""

from collections.abc import Sequence
from dataclasses import dataclass

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
# Where a promise says "about" or "no more than" of a noisy figure, its bar has this much room.
ABOUT = 1.1


@dataclass(frozen=True)
class Bar:
    limit: float
    is_minimum: bool

    def is_met_by(self, value: float) -> bool:
        return value >= self.limit if self.is_minimum else value <= self.limit


def at_least(*limits: float) -> tuple[Bar, ...]:
    """Bars for one figure, the easiest first."""
    return tuple(Bar(limit, is_minimum=True) for limit in limits)


def at_most(*limits: float) -> tuple[Bar, ...]:
    return tuple(Bar(limit, is_minimum=False) for limit in limits)


@dataclass(frozen=True)
class Row:
    """A figure. One without bars is there for context."""

    figure: str
    value: float
    unit: str
    bars: tuple[Bar, ...] = ()
    detail: str = ""

    def verdicts(self) -> list[bool]:
        return [bar.is_met_by(self.value) for bar in self.bars]

    def cells(self) -> list[str]:
        def show(value: float) -> str:
            return number(value) + (self.unit if self.unit in ("", "×") else f" {self.unit}")

        bars = "; ".join(("≥ " if bar.is_minimum else "≤ ") + show(bar.limit) for bar in self.bars)
        return [self.figure, show(self.value), bars, _verdict(self.verdicts()), self.detail]


@dataclass(frozen=True)
class Checked:
    """An answer that was found right. A wrong one raises instead."""

    figure: str
    detail: str = ""

    def verdicts(self) -> list[bool]:
        return [True]

    def cells(self) -> list[str]:
        return [self.figure, "yes", "yes", _verdict(self.verdicts()), self.detail]


Result = Row | Checked


def _verdict(verdicts: Sequence[bool]) -> str:
    return "; ".join("met" if is_met else "**missed**" for is_met in verdicts)


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{number(seconds / size)} {unit}"
    return f"{number(seconds * 1e9)} ns"


def amount(count: int) -> str:
    """A short form for names, such as 3.1G."""
    for unit, size in (("G", 10**9), ("M", 10**6), ("k", 10**3)):
        if count >= size:
            return f"{count / size:g}{unit}"
    return str(count)


def speedup(figure: str, ours: float, theirs: float, bars: tuple[Bar, ...] = ()) -> Row:
    """How many times as fast the first of two times is."""
    return Row(figure, theirs / ours, "×", bars, f"{duration(ours)} against {duration(theirs)}")


def time_ratio(figure: str, ours: float, theirs: float, bars: tuple[Bar, ...] = ()) -> Row:
    """How many times as long the first of two times is."""
    return Row(figure, ours / theirs, "×", bars, f"{duration(ours)} against {duration(theirs)}")


def memory_ratio(figure: str, ours: int, theirs: int, bars: tuple[Bar, ...]) -> Row:
    detail = f"{number(ours / MIB)} MiB against {number(theirs / MIB)} MiB"
    return Row(figure, ours / theirs, "×", bars, detail)


def table(results: Sequence[Result]) -> str:
    lines = [["figure", "measured", "bar", "verdict", "detail"], ["---"] * 5]
    lines += [result.cells() for result in results]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
