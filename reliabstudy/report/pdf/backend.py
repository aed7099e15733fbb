"""A matplotlib renderer that draws on a ReportLab page.

Figures are thus vectors in the page itself, and share the document's fonts and their fallbacks.
"""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform
from reportlab.pdfgen.canvas import Canvas

from reliabstudy.report.pdf.typeface import Typeface

_ASCENT, _DESCENT = 0.76, 0.24
_CAPS = {"butt": 0, "round": 1, "projecting": 2}
_OPERATORS = {int(Path.MOVETO): "m", int(Path.LINETO): "l", int(Path.CURVE4): "c"}


def write(canvas: Canvas, typeface: Typeface, text: str, size: float, bold: bool = False) -> None:
    """Draw one line of plain text at the origin."""
    line = canvas.beginText(0, 0)
    for font, run in typeface.runs(text, bold):
        line.setFont(font, size)
        line.textOut(run)
    canvas.drawText(line)


def path_operators(path: Path, transform: Transform | None, **options: Any) -> str:
    """A path in PDF's own notation, to a hundredth of a point."""
    operators = []
    last = [0.0, 0.0]
    for vertices, code in path.iter_segments(transform, **options):
        points = vertices.tolist()
        if code == Path.CLOSEPOLY:
            operators.append("h")
            continue
        if code == Path.CURVE3:
            ends = zip([*last, *points[2:]], points[:2] * 2, strict=True)
            points = [(end + 2 * control) / 3 for end, control in ends] + points[2:]
        last = points[-2:]
        operators += [*(f"{each:.2f}" for each in points), _OPERATORS.get(int(code), "c")]
    return " ".join(operators)


class PageRenderer(RendererBase):
    def __init__(self, canvas: Canvas, typeface: Typeface, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._typeface, self._size = canvas, typeface, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:  # noqa: N803
        fill = rgbFace is not None and (len(rgbFace) == 3 or rgbFace[3] > 0)
        stroke = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        clip = None if fill else (0, 0, *self._size)
        operators = path_operators(
            path, transform, clip=clip, simplify=not fill and path.should_simplify
        )
        if not operators or not (fill or stroke):
            return
        canvas = self._canvas
        canvas.saveState()
        if (box := gc.get_clip_rectangle()) is not None:
            canvas.addLiteral("{:.2f} {:.2f} {:.2f} {:.2f} re W n".format(*box.bounds))
        if fill:
            canvas.setFillColorRGB(*rgbFace)
        if stroke:
            canvas.setStrokeColorRGB(*gc.get_rgb())
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineCap(_CAPS[gc.get_capstyle()])
            canvas.setLineJoin(1)
            if dashes := gc.get_dashes()[1]:
                canvas.setDash(list(dashes))
        paint = "B" if fill and stroke else "f" if fill else "S"
        canvas.addLiteral(f"{operators} {paint}")
        canvas.restoreState()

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
        canvas = self._canvas
        canvas.saveState()
        canvas.translate(round(float(x), 2), round(float(y), 2))
        canvas.rotate(angle)
        canvas.setFillColorRGB(*gc.get_rgb()[:3])
        write(canvas, self._typeface, s, prop.get_size_in_points(), prop.get_weight() == "bold")
        canvas.restoreState()

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        width = self._typeface.width(s, size, prop.get_weight() == "bold")
        return width, size * (_ASCENT + _DESCENT), size * _DESCENT
