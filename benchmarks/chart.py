"""Draws the README's chart: for each program, the speed of some engines as a multiple of SWI-Prolog's."""

import math
from collections.abc import Mapping, Sequence

COLOURS = ("#1f6fb2", "#e08a1e")
WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 640, 120, 40, 52, 9, 7


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{attributes}>{words}</text>'


def draw(engines: Sequence[str], speeds: Mapping[str, Sequence[float]]) -> str:
    """An SVG picture with a row of bars for each entry of `speeds`. The last row is set in bold."""
    row_height = BAR * len(engines) + GAP
    bottom = TOP + row_height * len(speeds)
    scale = (WIDTH - LEFT - RIGHT) / math.ceil(max(max(row) for row in speeds.values()))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 22}"'
        ' font-family="sans-serif" font-size="12" fill="#222">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 18, "Speed as a multiple of SWI-Prolog's (longer is faster)", ' font-weight="bold"'),
    ]
    for index, (engine, colour) in enumerate(zip(engines, COLOURS)):
        parts.append(f'<rect x="{LEFT + 110 * index}" y="29" width="{BAR}" height="{BAR}" fill="{colour}"/>')
        parts.append(text(LEFT + 110 * index + 14, 38, engine))
    for number, (name, row) in enumerate(speeds.items()):
        y, weight = TOP + number * row_height, ' font-weight="bold"' if number == len(speeds) - 1 else ""
        parts.append(text(LEFT - 8, y + (row_height - GAP) / 2 + 4, name, f' text-anchor="end"{weight}'))
        for index, (speed, colour) in enumerate(zip(row, COLOURS)):
            top = y + BAR * index
            parts.append(f'<rect x="{LEFT}" y="{top}" width="{speed * scale:.0f}" height="{BAR}" fill="{colour}"/>')
            label = LEFT + max(speed, 1) * scale + 4
            parts.append(text(label, top + BAR - 1, f"{speed:.1f}", f' font-size="9"{weight}'))
    parts.append(f'<path d="M{LEFT + scale:.0f} {TOP - 4}V{bottom}" stroke="#222" stroke-dasharray="3 2"/>')
    parts.append(text(LEFT + scale, bottom + 13, "SWI-Prolog", ' text-anchor="middle"'))
    return "\n".join([*parts, "</svg>\n"])
