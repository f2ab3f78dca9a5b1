"""Each program's speed against C, as bars on a logarithmic axis, in SVG."""

from __future__ import annotations

import math

from bench.report import rounded

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 720, 130, 60, 56, 22
_TICKS = (0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)


def chart(ratios: dict[str, float]) -> str:
    lowest, highest = min(0.5, *ratios.values()), max(2, *ratios.values())
    bottom = _TOP + _ROW * len(ratios)

    def x(ratio: float) -> float:
        share = math.log(ratio / lowest) / math.log(highest / lowest)
        return round(_LEFT + share * (_WIDTH - _LEFT - _RIGHT), 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + 32}" '
        'font-family="sans-serif" font-size="13" fill="#24292f">',
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="16" y="28" font-size="16" font-weight="bold">'
        "Times faster than C with linked lists (gcc -O3, user time, one core)</text>",
    ]
    for tick in (tick for tick in _TICKS if lowest <= tick <= highest):
        color = "#24292f" if tick == 1 else "#d8dee4"
        parts += [
            f'<path d="M{x(tick)} {_TOP - 6}V{bottom}" stroke="{color}"/>',
            f'<text x="{x(tick)}" y="{bottom + 18}" text-anchor="middle">{tick:g}</text>',
        ]
    for index, (name, ratio) in enumerate(sorted(ratios.items(), key=lambda item: -item[1])):
        y = _TOP + index * _ROW
        start, end = sorted((x(1), x(ratio)))
        color = "#1f6feb" if ratio >= 1 else "#cf222e"
        parts += [
            f'<text x="{_LEFT - 10}" y="{y + 13}" text-anchor="end">{name}</text>',
            f'<rect x="{start}" y="{y}" width="{end - start:.1f}" height="16" fill="{color}"/>',
            f'<text x="{end + 6:.1f}" y="{y + 13}">{rounded(ratio)}</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])
