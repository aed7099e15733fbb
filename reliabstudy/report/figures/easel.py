"""Draws a document's figures, each once for all the forms of the report."""

import pickle
from collections.abc import MutableMapping

from reliabstudy.report.blocks import Figure
from reliabstudy.report.document import Document
from reliabstudy.report.figures.drawing import Drawing
from reliabstudy.report.figures.layout import FigureLayout
from reliabstudy.report.figures.palette import assign_looks, series_of
from reliabstudy.report.typeface import Typeface

Drawings = MutableMapping[bytes, Drawing]


class Easel:
    """`kept` holds drawings by their content, and may come from an earlier document."""

    def __init__(self, document: Document, kept: Drawings | None = None) -> None:
        self.typeface = Typeface(document.font)
        parts = (document.cover.exhibit, *document.body)
        self._looks = assign_looks(part for part in parts if isinstance(part, Figure))
        self._earlier = dict(kept or {})
        self.kept: Drawings = {}

    def layout(self, figure: Figure, width: float) -> FigureLayout:
        return FigureLayout(figure, width, self.typeface, self._looks)

    def draw(self, layout: FigureLayout) -> Drawing:
        self.kept[self._key(layout.figure)] = drawing = layout.draw()
        return drawing

    def drawing(self, figure: Figure, width: float) -> Drawing:
        """As it was last drawn, at whatever size; or else at this width."""
        key = self._key(figure)
        if known := self.kept.get(key) or self._earlier.get(key):
            return self.kept.setdefault(key, known)
        return self.draw(self.layout(figure, width))

    def _key(self, figure: Figure) -> bytes:
        return pickle.dumps((figure.panels, [self._looks[name] for name in series_of(figure)]))
