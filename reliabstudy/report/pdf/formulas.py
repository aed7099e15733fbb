"""A displayed formula, set by matplotlib's mathtext and drawn as outlines."""

import matplotlib.style
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from reportlab.platypus import Flowable

from reliabstudy.report.pdf.backend import path_operators

_SIZE = 10.5
_PADDING = 4.0
_INDENT = 18.0


class FormulaFlowable(Flowable):
    def __init__(self, tex: str, width: float) -> None:
        super().__init__()
        with matplotlib.style.context("default"):
            font = FontProperties(size=_SIZE, math_fontfamily="stix")
            displayed = tex.replace(r"\frac", r"\dfrac") if tex.count(r"\frac") < 3 else tex
            self._outline = TextPath((0, 0), f"${displayed}$", prop=font)
        self.spaceAfter = 3
        corners = self._outline.vertices
        (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
        scale = min(1.0, (width - _INDENT) / (right - left))
        self._placement = (
            Affine2D().translate(-left, -bottom).scale(scale).translate(_INDENT, _PADDING)
        )
        self.width, self.height = width, float(scale * (top - bottom) + 2 * _PADDING)

    def draw(self) -> None:
        self.canv.addLiteral(f"{path_operators(self._outline, self._placement, simplify=False)} f")
