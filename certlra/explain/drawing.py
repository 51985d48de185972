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
        line, entry = _line(picture, index, 2.5 if stressed else 1)
        shapes.append(line)
        legend.append(entry)
    caption = "An inequality holds on its tinted side. A dashed line is itself left out."
    if picture.region:
        shapes.append(f'<polygon class="region" {_points(picture, picture.region)}/>')
        caption += " The feasible region is green."
    if picture.point is not None:
        x, y = _pixel(picture, picture.point)
        shapes.append(f'<circle class="model" cx="{x}" cy="{y}" r="5"/>')
        caption += " The dot is the model."
    return _framed(picture, shapes, legend, caption)


def region_figure(picture: Picture, cells: list[list[Point]], holes: list[Point], note: str) -> str:
    """A cell is a polygon, a segment or a point. A hole is a point that is just left out."""
    # As one path, so that no seam shows between two polygons.
    outlines = [f"M{_listed(picture, cell)}Z" for cell in cells if len(cell) > 2]
    shapes = [*_grid(picture), f'<path class="area" d="{"".join(outlines)}"/>']
    lines = [_line(picture, index, 1.5) for index in range(len(picture.boundaries))]
    shapes += [line for line, _ in lines]
    shapes += [f'<polyline class="thin" {_points(picture, c)}/>' for c in cells if len(c) == 2]
    dots = [("dot", cell[0]) for cell in cells if len(cell) == 1] + [("hole", h) for h in holes]
    radius = 3.5 if len(dots) < 400 else 1.5
    for kind, point in dots:
        x, y = _pixel(picture, point)
        shapes.append(f'<circle class="{kind}" cx="{x}" cy="{y}" r="{radius}"/>')
    caption = "The result holds in the green region. A strict comparison is dashed, and a hollow "
    return _framed(
        picture, shapes, [entry for _, entry in lines], f"{caption}dot is left out.{note}"
    )


def _line(picture: Picture, index: int, width: float) -> tuple[str, str]:
    """Of a boundary, and its entry in the legend."""
    boundary = picture.boundaries[index]
    dashes = ' stroke-dasharray="7 5"' if boundary.is_strict else ""
    stroke = f'stroke="{COLOURS[index % len(COLOURS)]}" stroke-width="{width}"{dashes}'
    note = " <em>in the conflict</em>" if boundary.in_conflict else ""
    key = f'<svg width="28" height="8"><polyline points="0,4 28,4" {stroke}/></svg>'
    entry = f"<li>{key} <code>{escape(boundary.label)}</code>{note}</li>"
    return f"<polyline {_points(picture, boundary.segment)} {stroke}/>", entry


def _framed(picture: Picture, shapes: list[str], legend: list[str], caption: str) -> str:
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
    return f'points="{_listed(picture, corners)}"'


def _listed(picture: Picture, corners: list[Point]) -> str:
    return " ".join("{},{}".format(*_pixel(picture, corner)) for corner in corners)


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
