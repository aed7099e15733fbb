"""Each kind of mark, drawn on matplotlib axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle
from numpy.typing import ArrayLike

from reliabstudy.report.blocks import Band, Bars, Boxes, Line, Mark, Points, Rule, Spans
from reliabstudy.report.figures.palette import Look
from reliabstudy.report.figures.scales import Ruler
from reliabstudy.stats.arrays import Floats

# Points closer than a cell of this grid cannot be told apart, and are drawn once.
_CELLS = 250
_SIDES = np.array([[-0.5], [0.5]])
BOX = 0.74


def extents(mark: Mark) -> tuple[Sequence[ArrayLike], Sequence[ArrayLike]]:
    """The x and the y values that a mark needs room for."""
    match mark:
        case Line() | Points():
            return [mark.x], [mark.y]
        case Boxes():
            return [np.add(mark.x, _SIDES)], [np.add(mark.y, _SIDES)]
        case Band():
            return [mark.x], [mark.lower, mark.upper]
        case Spans():
            return [mark.start, mark.end], [mark.y]
        case Rule():
            return ([mark.value], []) if mark.axis == "x" else ([], [mark.value])
        case Bars():
            across, along = _bar_sides(mark), [0.0, mark.length]
            return (along, across) if mark.horizontal else (across, along)


def line_style(look: Look, thin: bool = False) -> dict[str, Any]:
    dashes = (0, look.dashes) if look.dashes else "-"
    return {"color": look.colour, "linestyle": dashes, "linewidth": 0.7 if thin else 1.4}


def point_style(look: Look, hollow: bool, size: float = 4) -> dict[str, Any]:
    return {
        "marker": look.marker,
        "markersize": size,
        "markeredgewidth": 0.8,
        "markeredgecolor": look.colour,
        "markerfacecolor": "white" if hollow else look.colour,
    }


def strokes(x: Sequence[ArrayLike], y: Sequence[ArrayLike], **style: Any) -> Line2D:
    """Many separate straight strokes as one artist, from their two x and their two y."""
    x0, x1, y0, y1 = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in (*x, *y)))
    gap = np.full(x0.shape, np.nan)
    return Line2D(np.c_[x0, x1, gap].ravel(), np.c_[y0, y1, gap].ravel(), **style)


def draw_mark(axes: Axes, mark: Mark, x: Ruler, y: Ruler, look: Look) -> None:
    match mark:
        case Line():
            style = line_style(look, mark.thin) | (
                {"drawstyle": "steps-post"} if mark.steps else {}
            )
            style |= {"alpha": 0.3} if mark.thin and not mark.series else {}
            axes.add_line(Line2D(x.place(mark.x), y.place(mark.y), **style))
        case Points():
            across, up = _distinct(mark, x, y)
            style = point_style(look, mark.hollow, 4 if len(across) < 150 else 2.2)
            axes.add_line(Line2D(across, up, linestyle="", zorder=3, clip_on=False, **style))
        case Spans():
            ends, level = [x.place(mark.start), x.place(mark.end)], y.place(mark.y)
            style = {"color": look.colour, "linewidth": 1.3, "solid_capstyle": "butt"}
            axes.add_line(strokes(ends, [level, level], **style))
        case Band():
            _draw_band(axes, mark, x, y, look)
        case Bars():
            _draw_bars(axes, mark, x, y, look)
        case Boxes():
            style = {"facecolor": (look.colour, 0.12), "edgecolor": look.colour, "linewidth": 0.9}
            style |= {"linestyle": (0, look.dashes) if look.dashes else "-"}
            for corner in np.c_[mark.x, mark.y] - BOX / 2:
                axes.add_artist(Rectangle(corner, BOX, BOX, **style))


def _distinct(points: Points, x: Ruler, y: Ruler) -> tuple[Floats, Floats]:
    across, up = np.broadcast_arrays(x.place(points.x), y.place(points.y))
    cells = np.c_[(across - x.lower) / (x.upper - x.lower), (up - y.lower) / (y.upper - y.lower)]
    visible = np.flatnonzero(((cells >= -1e-9) & (cells <= 1 + 1e-9)).all(axis=1))
    codes = np.round(cells[visible] * _CELLS) @ [_CELLS + 1, 1]
    kept = visible[np.unique(codes, return_index=True)[1]]
    return across[kept], up[kept]


def _draw_band(axes: Axes, band: Band, x: Ruler, y: Ruler, look: Look) -> None:
    edges = np.array(np.broadcast_arrays(x.place(band.x), y.place(band.lower), y.place(band.upper)))
    across, low, high = edges[:, np.isfinite(edges).all(axis=0)]
    if band.steps:
        across, low, high = (
            np.repeat(across, 2)[1:],
            np.repeat(low, 2)[:-1],
            np.repeat(high, 2)[:-1],
        )
    if len(across) > 1:
        outline = np.c_[np.r_[across, across[::-1]], np.r_[low, high[::-1]]]
        axes.add_artist(Polygon(outline, facecolor=(look.colour, 0.14), linewidth=0))


def _bar_sides(bars: Bars) -> list[ArrayLike]:
    centres = np.asarray(bars.position, dtype=np.float64)
    return [centres - bars.width / 2, centres + bars.width / 2]


def _draw_bars(axes: Axes, bars: Bars, x: Ruler, y: Ruler, look: Look) -> None:
    across, along = (y, x) if bars.horizontal else (x, y)
    base = max(float(along.place(0)[0]), along.lower)
    sides = (across.place(side) for side in _bar_sides(bars))
    for left, right, end in zip(*sides, along.place(bars.length), strict=True):
        corners = np.array([(left, base), (right, base), (right, end), (left, end)])
        if np.isfinite(corners).all():
            outline = corners[:, ::-1] if bars.horizontal else corners
            style = {"facecolor": (look.colour, 0.55), "edgecolor": look.colour, "linewidth": 0.5}
            axes.add_artist(Polygon(outline, closed=True, **style))
