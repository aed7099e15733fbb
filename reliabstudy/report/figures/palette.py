"""Colours. A series keeps one look throughout a report, told apart in grey by dash and marker."""

from collections.abc import Iterable
from dataclasses import dataclass

from reliabstudy.report.blocks import Figure, Rule

INK = "#1b1f24"
MUTED = "#59636e"
ACCENT = "#14466b"
TINT = "#eef3f8"
HAIRLINE = "#c9d1d9"
WARNING = "#9a5b00"
WARNING_TINT = "#fdf5e4"


@dataclass(frozen=True)
class Look:
    colour: str
    dashes: tuple[float, ...]
    marker: str


NEUTRAL = Look("#444b52", (), "o")

# Okabe and Ito's colour-blind-safe set, with its pale yellow darkened to show on white.
_LOOKS = (
    Look("#0072b2", (), "o"),
    Look("#d55e00", (5, 2), "s"),
    Look("#009e73", (1.2, 1.4), "^"),
    Look("#cc79a7", (6, 1.5, 1.2, 1.5), "D"),
    Look("#e69f00", (2.6, 1.4), "v"),
    Look("#56b4e9", (9, 2), "P"),
    Look("#000000", (5, 1.3, 1, 1.3, 1, 1.3), "X"),
    Look("#8c7b00", (1, 3), "*"),
)


def series_of(figure: Figure) -> list[str]:
    marks = (mark for panel in figure.panels for mark in panel.marks if not isinstance(mark, Rule))
    return list(dict.fromkeys(mark.series for mark in marks if mark.series))


def assign_looks(figures: Iterable[Figure]) -> dict[str, Look]:
    """Give each series the look that is least used among the series it shares a figure with."""
    neighbours: dict[str, set[str]] = {}
    for series in map(series_of, figures):
        for name in series:
            neighbours.setdefault(name, set()).update(series)
    looks = {"": NEUTRAL}
    for name, others in neighbours.items():
        taken = [looks[other] for other in others if other in looks]
        looks[name] = min(_LOOKS, key=taken.count)
    return looks
