"""A picture as SVG, with its legend."""

from decimal import Decimal
from fractions import Fraction
from html import escape

from certlra.explain.picture import Picture, Point

SIZE, MARGIN = 400, 48
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9", "#8055c0", "#777777"]


def figure(picture: Picture) -> str:
    shapes, legend = _grid(picture), []
    is_conflict = picture.point is None
    for index, boundary in enumerate(picture.boundaries):
        colour, stressed = COLOURS[index % len(COLOURS)], boundary.in_conflict or not is_conflict
        if boundary.side and stressed:
            fill = f'fill="{colour}" fill-opacity="{0.16 if is_conflict else 0.05}"'
            shapes.append(f"<polygon {_points(picture, boundary.side)} {fill}/>")
        dashes = ' stroke-dasharray="7 5"' if boundary.is_strict else ""
        stroke = f'stroke="{colour}" stroke-width="{2.5 if stressed else 1}"{dashes}'
        shapes.append(f"<polyline {_points(picture, boundary.segment)} {stroke}/>")
        note = " <em>in the conflict</em>" if boundary.in_conflict else ""
        key = f'<svg width="28" height="8"><polyline points="0,4 28,4" {stroke}/></svg>'
        legend.append(f"<li>{key} <code>{escape(boundary.label)}</code>{note}</li>")
    caption = "An inequality holds on its tinted side. A dashed line is itself left out."
    if picture.region:
        shapes.append(f'<polygon class="region" {_points(picture, picture.region)}/>')
        caption += " The feasible region is green."
    if picture.point is not None:
        x, y = _pixel(picture, picture.point)
        shapes.append(f'<circle class="model" cx="{x}" cy="{y}" r="5"/>')
        caption += " The dot is the model."
    across, up = map(escape, picture.axes)
    return (
        f'<figure><svg viewBox="0 0 {SIZE + MARGIN + 12} {SIZE + MARGIN}" role="img" '
        f'aria-label="The constraints in the plane of {across} and {up}">{"".join(shapes)}'
        f'<text class="axis" x="{MARGIN + SIZE}" y="{SIZE + 42}" text-anchor="end">{across}</text>'
        f'<text class="axis" x="{MARGIN + 6}" y="24">{up}</text></svg>'
        f"<figcaption><ul>{''.join(legend)}</ul><p>{caption}</p></figcaption></figure>"
    )


def _pixel(picture: Picture, point: Point) -> tuple[float, float]:
    x, y = (float((point[i] - picture.low[i]) / (picture.high[i] - picture.low[i])) for i in (0, 1))
    return round(MARGIN + SIZE * x, 1), round(8 + SIZE * (1 - y), 1)


def _points(picture: Picture, corners: list[Point]) -> str:
    return 'points="' + " ".join("{},{}".format(*_pixel(picture, c)) for c in corners) + '"'


def _grid(picture: Picture) -> list[str]:
    shapes, corners = [], (picture.low, picture.high)
    for axis, (right, down, anchor) in enumerate([(0, 16, "middle"), (-5, 4, "end")]):
        for tick in _ticks(picture.low[axis], picture.high[axis]):
            ends = [(tick, y) if axis == 0 else (x, tick) for x, y in corners]
            left, top = _pixel(picture, ends[0])
            place = f'x="{left + right}" y="{top + down}" text-anchor="{anchor}"'
            label = Decimal(tick.numerator) / tick.denominator
            shapes.append(f'<polyline class="grid" {_points(picture, ends)}/>')
            shapes.append(f"<text {place}>{label:.6g}</text>")
    return shapes


def _ticks(low: Fraction, high: Fraction) -> list[Fraction]:
    """Four to ten round numbers."""
    span = high - low
    unit = Fraction(10) ** (len(str(span.numerator)) - len(str(span.denominator)) - 2)
    step = next(
        unit * factor for factor in (1, 2, 5, 10, 20, 50, 100) if span <= 10 * unit * factor
    )
    return [step * count for count in range(-(-low // step), high // step + 1)]
