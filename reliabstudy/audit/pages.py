"""What a report's pages show: their words, and whatever lies on top of them."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from pypdf import PageObject, PdfReader

from reliabstudy.audit.seal import page_hashes

_WORDS_AROUND = 5
_MOST_PER_PAGE = 5
_MOST_PARENTS = 32


def differences(given: PdfReader, recomputed: PdfReader) -> tuple[list[str], list[str]]:
    """Where the words differ, and where only the drawing does."""
    words, drawing = [], []
    if len(given.pages) != len(recomputed.pages):
        words.append(f"The report has {len(given.pages)} pages, not {len(recomputed.pages)}.")
    for index, (one, other) in enumerate(
        zip(page_hashes(given), page_hashes(recomputed), strict=False)
    ):
        if one != other:
            found = list(_text_faults(given.pages[index], recomputed.pages[index]))
            words += (f"Page {index + 1} {each}" for each in found[:_MOST_PER_PAGE])
            if not found:
                drawing.append(f"Page {index + 1} is drawn differently from its recomputed self.")
    return words, drawing


def _text_faults(page: PageObject, proper: PageObject) -> Iterator[str]:
    says, should = page.extract_text().split(), proper.extract_text().split()
    for tag, start, end, low, high in SequenceMatcher(None, says, should, False).get_opcodes():
        if tag != "equal":
            before = " ".join(should[max(low - _WORDS_AROUND, 0) : low])
            shown, due = " ".join(says[start:end][:20]), " ".join(should[low:high][:20])
            yield f"says '{shown}' where recomputing gives '{due}', after '{before}'."


def foreign_pages(pdf: PdfReader, fingerprint: str) -> Iterator[str]:
    """Every release prints the run's fingerprint at the foot of every page."""
    for number, page in enumerate(pdf.pages, 1):
        if fingerprint not in page.extract_text():
            yield f"Page {number} does not bear the run's fingerprint, {fingerprint}."


def overlays(pdf: PdfReader) -> Iterator[str]:
    """What could be shown in place of what is printed."""
    form: Any = pdf.root_object.get("/AcroForm")
    if form and "/XFA" in form.get_object():
        yield "The report holds an XFA form, which a viewer may show in place of its pages."
    for number, annotation in _annotations(pdf):
        is_link = annotation.get("/Subtype") == "/Link" and "/AP" not in annotation
        painted = "/AP" in annotation or "/MK" in annotation
        is_blank_box = _is_signature(annotation) and not (
            painted and not _inherited(annotation, "/V")
        )
        if not (is_link or is_blank_box):
            yield f"Page {number} carries an annotation, which may cover what is printed."


def signature_marks(pdf: PdfReader) -> Iterator[tuple[int, list[float]]]:
    """The page and the rectangle of each signature that has been made."""
    for number, annotation in _annotations(pdf):
        if _is_signature(annotation) and _inherited(annotation, "/V"):
            yield number, [float(each) for each in annotation["/Rect"]]


def _annotations(pdf: PdfReader) -> Iterator[tuple[int, Any]]:
    """Each with its page. A widget is given its field as its parent, as not every tool does."""
    form: Any = pdf.root_object.get("/AcroForm")
    parents = {
        getattr(kid, "idnum", None): field.get_object()
        for field in (form.get_object().get("/Fields", ()) if form else ())
        for kid in field.get_object().get("/Kids", ())
    }
    for number, page in enumerate(pdf.pages, 1):
        for each in page.annotations or ():
            own = each.get_object()
            parent = parents.get(getattr(each, "idnum", 0))
            yield number, {key: own[key] for key in own} | ({"/Parent": parent} if parent else {})


def _is_signature(annotation: Any) -> bool:
    return bool(annotation.get("/Subtype") == "/Widget" and _inherited(annotation, "/FT") == "/Sig")


def _inherited(field: Any, key: str) -> Any:
    for _ in range(_MOST_PARENTS):
        if key in field or "/Parent" not in field:
            break
        field = field["/Parent"]
    return field.get(key)
