"""A figure as plain shapes and labels, recorded once from matplotlib for the page and the web.

All positions are in points from the lower left corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform

from reliabstudy.report.typeface import Typeface

Colour = tuple[float, ...]
"""Red, green, blue and opacity, each from 0 to 1."""
Segment = tuple[str, str]
"""M (move), L (line), C (curve) or Z (close), and its coordinates to a hundredth of a point."""

_ASCENT, _DESCENT = 0.76, 0.24
_COMMANDS = {int(Path.MOVETO): "M", int(Path.LINETO): "L"}


@dataclass(frozen=True)
class Shape:
    """`clip` is a rectangle: left, bottom, width and height."""

    path: Sequence[Segment]
    fill: Colour | None
    stroke: Colour | None = None
    width: float = 0
    cap: str = "butt"
    dashes: Sequence[float] = ()
    clip: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Label:
    """A line of text from its left end on the baseline, and how long it is in our fonts."""

    text: str
    x: float
    y: float
    size: float
    length: float
    bold: bool
    angle: float
    colour: Colour


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    items: list[Shape | Label] = field(default_factory=list)


def segments(path: Path, transform: Transform | None, **options: Any) -> list[Segment]:
    found, last = [], [0.0, 0.0]
    for vertices, code in path.iter_segments(transform, **options):
        points = vertices.tolist()
        if code == Path.CLOSEPOLY:
            found.append(("Z", ""))
            continue
        if code == Path.CURVE3:
            ends = zip([*last, *points[2:]], points[:2] * 2, strict=True)
            points = [(end + 2 * control) / 3 for end, control in ends] + points[2:]
        last = points[-2:]
        found.append((_COMMANDS.get(int(code), "C"), " ".join([f"{each:.2f}" for each in points])))
    return found


def _colour(given: Any) -> Colour | None:
    rgba = None if given is None else (*map(float, given), 1.0)[:4]
    return rgba if rgba and rgba[3] > 0 else None


class Recorder(RendererBase):
    def __init__(self, drawing: Drawing, typeface: Typeface) -> None:
        super().__init__()
        self._drawing, self._typeface = drawing, typeface

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._drawing.width, self._drawing.height

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:  # noqa: N803
        fill, stroke = _colour(rgbFace), _colour(gc.get_rgb() if gc.get_linewidth() else None)
        edge = None if fill else (0, 0, *self.get_canvas_width_height())
        found = segments(path, transform, clip=edge, simplify=not fill and path.should_simplify)
        if found and (fill or stroke):
            box, dashes = gc.get_clip_rectangle(), gc.get_dashes()[1] or ()
            clip = None if box is None else tuple(round(float(each), 2) for each in box.bounds)
            pen = gc.get_linewidth(), gc.get_capstyle(), [round(float(each), 2) for each in dashes]
            self._drawing.items.append(Shape(found, fill, stroke, *pen, clip))

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        size, bold = prop.get_size_in_points(), prop.get_weight() == "bold"
        place = round(float(x), 2), round(float(y), 2)
        length = self._typeface.width(s, size, bold)
        self._drawing.items.append(Label(s, *place, size, length, bold, angle, gc.get_rgb()))

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        width = self._typeface.width(s, size, prop.get_weight() == "bold")
        return width, size * (_ASCENT + _DESCENT), size * _DESCENT
