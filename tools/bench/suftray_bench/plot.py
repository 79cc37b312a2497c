"""Draws charts as SVG: lines over a logarithmic x axis, and bars."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from .report import amount, number

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_PANEL_WIDTH, _PANEL_HEIGHT, _GAP, _LEFT, _TOP, _LEGEND_WIDTH = 260, 240, 48, 50, 64, 130
_BAR_LEFT, _BAR_LENGTH, _BAR_HEIGHT = 170, 400, 15

Lines = Mapping[str, Sequence[float]]


def _label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _line(points: Sequence[tuple[float, float]], colour: str, width: float) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _bar(x: float, y: float, length: float, colour: str) -> str:
    size = f'width="{length:.1f}" height="{_BAR_HEIGHT - 2}"'
    return f'<rect x="{x:.0f}" y="{y:.0f}" {size} fill="{colour}"/>'


def _document(width: int, height: int, parts: Sequence[str]) -> str:
    size = f'width="{width}" height="{height}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif"'
    background = f'<rect {size} fill="white"/>'
    return "\n".join([f'{opening} font-size="13">', background, *parts, "</svg>\n"])


def _ticks(largest: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10(largest / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * 5 >= largest)
    return [step * place for place in range(math.ceil(largest / step) + 1)]


def side_by_side(title: str, x_title: str, xs: Sequence[int], panels: Mapping[str, Lines]) -> str:
    """Panels with the same lines and the same axes, so that they can be compared by eye."""
    ticks = _ticks(max(y for lines in panels.values() for ys in lines.values() for y in ys))
    bottom = _TOP + _PANEL_HEIGHT
    offsets = [_PANEL_WIDTH * math.log(x / xs[0]) / math.log(xs[-1] / xs[0]) for x in xs]

    def height(y: float) -> float:
        return bottom - _PANEL_HEIGHT * y / ticks[-1]

    parts = [_label(_LEFT, 22, title, "start")]
    parts += [_label(_LEFT - 8, height(tick) + 4, f"{tick:g}", "end") for tick in ticks]
    left = _LEFT
    for name, lines in panels.items():
        right, places = left + _PANEL_WIDTH, [left + offset for offset in offsets]
        parts.append(_label((left + right) / 2, _TOP - 12, name))
        parts.append(_label((left + right) / 2, bottom + 38, x_title))
        parts += [_label(at, bottom + 18, amount(x)) for at, x in zip(places, xs, strict=True)]
        parts += [_line([(left, height(y)), (right, height(y))], "#dddddd", 1) for y in ticks]
        for colour, ys in zip(_COLOURS, lines.values(), strict=False):
            parts.append(_line(list(zip(places, map(height, ys), strict=True)), colour, 2))
        left = right + _GAP
    for place, name in enumerate(next(iter(panels.values()))):
        y = _TOP + 20 * place
        parts.append(_line([(left - 16, y), (left + 2, y)], _COLOURS[place], 2))
        parts.append(_label(left + 8, y + 4, name, "start"))
    return _document(left + _LEGEND_WIDTH, bottom + 52, parts)


def bar_chart(title: str, groups: Mapping[str, Mapping[str, float]]) -> str:
    """A group of bars for each job, with the same contestants in each, on one linear scale."""
    largest = max(value for group in groups.values() for value in group.values())
    parts, y = [_label(12, 22, title, "start")], 40
    for job, group in groups.items():
        parts.append(_label(_BAR_LEFT - 10, y + _BAR_HEIGHT * len(group) / 2 + 3, job, "end"))
        for colour, (name, value) in zip(_COLOURS, group.items(), strict=False):
            length = _BAR_LENGTH * value / largest
            parts.append(_bar(_BAR_LEFT, y, length, colour))
            parts.append(_label(_BAR_LEFT + length + 6, y + 11, f"{name} {number(value)}", "start"))
            y += _BAR_HEIGHT
        y += 10
    return _document(_BAR_LEFT + _BAR_LENGTH + _LEGEND_WIDTH, y, parts)
