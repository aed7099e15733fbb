"""A drawing as inline SVG."""

from collections.abc import Iterator
from itertools import groupby

from markupsafe import Markup, escape

from reliabstudy.report.figures.drawing import Colour, Drawing, Label, Shape

_CAPS = {"butt": "butt", "round": "round", "projecting": "square"}


def svg(drawing: Drawing, description: str) -> Markup:
    size = f"{drawing.width:.1f} {drawing.height:.1f}"
    start = f'<svg viewBox="0 0 {size}" role="img" aria-label="{escape(description)}">'
    shapes = "".join(_shapes([each for each in drawing.items if isinstance(each, Shape)]))
    labels = "".join(
        _label(each, drawing.height) for each in drawing.items if isinstance(each, Label)
    )
    upright = f'<g transform="matrix(1 0 0 -1 0 {drawing.height:.1f})" stroke-linejoin="round">'
    return Markup(f"{start}{upright}{shapes}</g>{labels}</svg>")


def _shapes(shapes: list[Shape]) -> Iterator[str]:
    for clip, own in groupby(shapes, key=lambda shape: shape.clip):
        paths = "".join(map(_path, own))
        if clip:
            # A nested viewport clips, and needs no id.
            box = 'x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}"'.format(*clip)
            paths = f"<svg {box}>{paths}</svg>"
        yield paths


def _path(shape: Shape) -> str:
    style = f'fill="{_colour(shape.fill)}"'
    if shape.stroke:
        style += f' stroke="{_colour(shape.stroke)}" stroke-width="{shape.width:g}"'
        style += f' stroke-linecap="{_CAPS[shape.cap]}"'
        style += f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"' * bool(shape.dashes)
    return f'<path d="{"".join([command + points for command, points in shape.path])}" {style}/>'


def _label(label: Label, height: float) -> str:
    place = f"translate({label.x} {height - label.y:.2f}) rotate({-label.angle:g})"
    style = f'font-size="{label.size:g}" fill="{_colour(label.colour)}"'
    style += ' font-weight="bold"' * label.bold
    fitted = f'textLength="{label.length:.1f}" lengthAdjust="spacingAndGlyphs"'
    return f'<text transform="{place}" {style} {fitted}>{escape(label.text)}</text>'


def _colour(colour: Colour | None) -> str:
    return "#" + "".join(f"{round(255 * each):02x}" for each in colour) if colour else "none"
