"""Page one: the question, the answer, one exhibit, the cautions and the document control."""

from itertools import pairwise

from reportlab.platypus import Flowable, KeepInFrame, Spacer
from reportlab.platypus import Table as Grid

from reliabstudy.report.document import Document
from reliabstudy.report.figures import palette
from reliabstudy.report.pdf.typesetter import Typesetter

_SIGNATURES = ("Prepared by", "Checked by", "Approved by")
_BOX_HEIGHT = 42


def cover_page(document: Document, setter: Typesetter, height: float) -> list[Flowable]:
    """The control block stands at the foot. What is above it shrinks, if it must, to fit."""
    cover = document.cover

    def heading(text: str) -> Flowable:
        return setter.paragraph(text, "section", bold=True, spaceBefore=8, spaceAfter=3)

    story: list[Flowable] = [setter.paragraph(document.title, "title", bold=True)]
    if document.notice:
        story.append(setter.paragraph(document.notice, bold=True, textColor=palette.WARNING))
    if cover.question:
        story += [
            heading("Question"),
            setter.paragraph(cover.question, fontSize=10.5, leading=14.5),
        ]
    story.append(heading("Answer"))
    for finding in cover.answer:
        if finding.heading:
            story.append(setter.paragraph(finding.heading, bold=True, spaceBefore=4, spaceAfter=2))
        story += [setter.paragraph(each, "bullet") for each in finding.sentences]
    if cover.exhibit:
        story += setter.flowables(cover.exhibit, on_cover=True)
    if cover.cautions:
        story.append(heading("Cautions"))
        story += [
            setter.paragraph(each, "bullet", fontSize=8.3, leading=11.2) for each in cover.cautions
        ]
    control = _control_block(document, setter)
    room = height - sum(each.wrap(setter.width, height)[1] for each in control) - 8
    everywhere = ((0, 0), (-1, -1))
    flush = [(f"{side}PADDING", *everywhere, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    above = Grid(
        [[KeepInFrame(setter.width, room, story, mode="shrink")]],
        [setter.width],
        [room],
        style=[("VALIGN", *everywhere, "TOP"), setter.grid_style()[0], *flush],
    )
    return [above, Spacer(0, 6), *control]


def _control_block(document: Document, setter: Typesetter) -> list[Flowable]:
    def row(entries: list[tuple[str, str]], height: float | None) -> Flowable:
        cells = [
            [
                setter.paragraph(label, "note", spaceAfter=0, fontSize=7),
                setter.paragraph(value, "cell"),
            ]
            for label, value in entries
        ]
        everywhere = ((0, 0), (-1, -1))
        style = [
            setter.grid_style()[0],
            ("VALIGN", *everywhere, "TOP"),
            ("GRID", *everywhere, 0.5, palette.HAIRLINE),
        ]
        return Grid([cells], [setter.width / len(cells)] * len(cells), [height], style=style)

    signatures = [(f"{role} (name, signature, date)", "") for role in _SIGNATURES]
    return [row(list(document.cover.control), None), row(signatures, _BOX_HEIGHT)]


def signature_boxes(
    left: float, bottom: float, width: float
) -> list[tuple[float, float, float, float]]:
    """Where they stand on page one, given the corner and the width of its text."""
    edges = [round(left + width * at / len(_SIGNATURES), 1) for at in range(len(_SIGNATURES) + 1)]
    return [(start, bottom + 2, end, bottom + 2 + _BOX_HEIGHT) for start, end in pairwise(edges)]
