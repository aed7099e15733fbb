"""Blocks as ReportLab flowables, with numbered captions."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, Flowable, FrameBreak, KeepTogether, Paragraph, Spacer
from reportlab.platypus import Table as Grid

from reliabstudy.report.blocks import TABLE_ROWS, Block, Figure, Formula, Table, Text
from reliabstudy.report.figures import palette
from reliabstudy.report.figures.easel import Easel
from reliabstudy.report.notation import is_numeric
from reliabstudy.report.pdf.drawings import Captioned, Displayed

_CELL_PADDING = 4.0
_CELL_LENGTH = 1_500
_UNBROKEN_ROWS = 10
# A table has one of two widths: the page's, or this share of it.
_SLIM = 0.64
_STYLES: Mapping[str, Mapping[str, Any]] = {
    "title": {"fontSize": 19, "leading": 23, "textColor": palette.ACCENT, "spaceAfter": 6},
    "chapter": {"fontSize": 13.5, "leading": 17, "textColor": palette.ACCENT, "spaceBefore": 18},
    "section": {"fontSize": 10.5, "leading": 14, "textColor": palette.ACCENT, "spaceBefore": 13},
    "body": {},
    "bullet": {"leftIndent": 12, "bulletIndent": 2, "spaceAfter": 3},
    "note": {"fontSize": 7.8, "leading": 10.6, "textColor": palette.MUTED, "spaceAfter": 4},
    "caution": {
        "fontSize": 8.5,
        "leading": 11.8,
        "backColor": palette.WARNING_TINT,
        "borderPadding": 4,
        "leftIndent": 4,
        "rightIndent": 4,
        "spaceBefore": 7,
        "spaceAfter": 9,
    },
    "caption": {"fontSize": 8.3, "leading": 11.2, "spaceBefore": 5, "spaceAfter": 4},
    "cell": {"fontSize": 8, "leading": 10.4, "spaceAfter": 0},
}


class _PagedGrid(Grid):
    """What is split off starts a page, so that no header is repeated in the middle of one."""

    def split(self, width: float, height: float) -> list[Flowable]:
        parts = super().split(width, height)
        return [parts[0], FrameBreak(), *parts[1:]] if parts[1:] else parts


class Typesetter:
    def __init__(self, easel: Easel, width: float) -> None:
        self._easel, self.typeface, self.width = easel, easel.typeface, width
        self._numbers: Counter[str] = Counter()

    def paragraph(
        self, text: str, style: str = "body", lead: str = "", bold: bool = False, **changes: Any
    ) -> Paragraph:
        """Plain text in a named style, after a `lead` in bold."""
        font = self.typeface.name()
        usual = {"fontSize": 9.5, "leading": 13.6, "spaceAfter": 5, "textColor": palette.INK}
        settings = {**usual, "fontName": font, "bulletFontName": font, **_STYLES[style], **changes}
        markup = self.typeface.markup(lead, bold=True) + self.typeface.markup(text, bold)
        bullet = "•" if style == "bullet" else None
        return Paragraph(markup, ParagraphStyle(style, **settings), bulletText=bullet)

    def flowables(self, block: Block, on_cover: bool = False) -> list[Flowable]:
        match block:
            case Text():
                lead = "Caution. " if block.style == "caution" else ""
                leads_on = block.text.endswith(":")
                return [self.paragraph(block.text, block.style, lead, keepWithNext=leads_on)]
            case Formula():
                return [Displayed(block.tex, self.typeface, self.width)]
            case Figure():
                return [
                    Captioned(
                        block, self._caption("Figure", block.caption), self._easel, self.width
                    )
                ]
            case Table() if not (block.rows and block.on_paper):
                return []
            case Table():
                parts = self._table(block)
                if on_cover:
                    return parts
                long = len(block.rows) > _UNBROKEN_ROWS
                return [CondPageBreak(150), *parts] if long else [KeepTogether(parts)]

    def _caption(self, kind: str, text: str) -> Paragraph:
        self._numbers[kind] += 1
        return self.paragraph(
            f"{text.removesuffix('.')}.", "caption", lead=f"{kind} {self._numbers[kind]}. "
        )

    def _table(self, table: Table) -> list[Flowable]:
        rows = table.rows if table.whole else table.rows[:TABLE_ROWS]
        note = table.note
        if len(rows) < len(table.rows):
            note += f" The first {len(rows)} of {len(table.rows):,} rows; the workbook has all."
        columns = list(zip(table.header, *rows, strict=True))
        columns = [column for column in columns if any(column[1:])] or columns
        size, widths, spare = self._fit(columns)
        right = [
            (index > 0 or len(rows) == 1) and is_numeric(column[1:])
            for index, column in enumerate(columns)
        ]
        cells = [
            [
                self.paragraph(
                    cell if len(cell) <= _CELL_LENGTH else f"{cell[:_CELL_LENGTH]}…",
                    "cell",
                    bold=index == 0,
                    fontSize=size,
                    leading=1.3 * size,
                    alignment=TA_RIGHT if to_right else TA_LEFT,
                )
                for cell, to_right in zip(row, right, strict=True)
            ]
            for index, row in enumerate(zip(*columns, strict=True))
        ]
        # Words that follow a column of numbers would seem to belong to them.
        gutters = [
            ("RIGHTPADDING", (index, 0), (index, -1), _CELL_PADDING + min(spare, 14))
            for index in range(len(columns) - 1)
            if right[index] and not right[index + 1]
        ]
        style = [*self.grid_style(), *gutters]
        grid = _PagedGrid(
            cells,
            widths,
            repeatRows=1,
            hAlign="LEFT",
            style=style,
            splitInRow=0,
            rowSplitRange=(4, -3) if len(rows) > _UNBROKEN_ROWS else None,
        )
        notes = [self.paragraph(note.strip(), "note", spaceBefore=3)] if note else []
        return [self._caption("Table", table.caption), grid, *notes, Spacer(0, 7)]

    def grid_style(self) -> list[Any]:
        everywhere, header = ((0, 0), (-1, -1)), ((0, 0), (-1, 0))
        return [
            ("FONTNAME", *everywhere, self.typeface.name()),
            ("VALIGN", *everywhere, "TOP"),
            ("VALIGN", *header, "BOTTOM"),
            *((f"{side}PADDING", *everywhere, _CELL_PADDING) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", *everywhere, 2.4) for side in ("TOP", "BOTTOM")),
            ("BACKGROUND", *header, palette.TINT),
            ("LINEBELOW", *everywhere, 0.3, palette.HAIRLINE),
            ("LINEBELOW", *header, 0.7, palette.ACCENT),
        ]

    def _fit(self, columns: Sequence[Sequence[str]]) -> tuple[float, list[float], float]:
        """A type size, column widths and the spare room in each. Headers wrap first, then cells."""

        def widest(texts: Sequence[str], bold: bool = False) -> float:
            return max((self.typeface.width(text, 1, bold) for text in texts), default=0) + 0.1

        words, bodies, wholes = [], [], []
        for head, *cells in columns:
            word = max(widest(head.split(), True), widest(" ".join(cells).split()))
            words.append(min(word, 20))
            bodies.append(max(words[-1], min(widest(cells), 21 if is_numeric(cells) else 13)))
            wholes.append(max(word, widest(cells), widest([head], True)))
        room = self.width - 2 * _CELL_PADDING * len(columns)
        size = max(6.0, min(8.0, room / sum(words)))
        narrow = [0.0] * len(columns)
        for wide in (words, bodies, wholes):
            if size * sum(wide) > room:
                share = (room / size - sum(narrow)) / (sum(wide) - sum(narrow))
                narrow = [
                    low + share * (high - low) for low, high in zip(narrow, wide, strict=True)
                ]
                break
            narrow = wide
        needed = size * sum(narrow) + 2 * _CELL_PADDING * len(columns)
        slim = len(columns) <= 2 and needed <= _SLIM * self.width
        spare = max((_SLIM if slim else 1) * self.width - needed, 0) / len(columns)
        return size, [size * each + spare + 2 * _CELL_PADDING for each in narrow], spare
