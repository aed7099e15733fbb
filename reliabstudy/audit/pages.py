"""What two PDFs show, compared page by page."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from pypdf import PageObject, PdfReader
from pypdf.generic import StreamObject

from reliabstudy.audit.attachments import reading

_WORDS_AROUND = 5
_MOST_PER_PAGE = 5
_STORAGE_KEYS = frozenset({"/Length", "/Filter", "/DecodeParms", "/Parent", "/Annots", "/Tabs"})


def page_faults(given: bytes, recomputed: bytes, name: str, drawing: bool) -> list[str]:
    """Where the text differs and, if `drawing`, where anything else that is painted does."""
    with reading(recomputed, name) as ours, reading(given, name) as theirs:
        faults = []
        if len(theirs.pages) != len(ours.pages):
            faults.append(f"The report has {len(theirs.pages)} pages, not {len(ours.pages)}.")
        for number, (page, proper) in enumerate(zip(theirs.pages, ours.pages, strict=False), 1):
            found = list(_text_faults(page, proper))[:_MOST_PER_PAGE]
            if not found and drawing and not _same(page, proper, set()):
                found.append("is drawn differently: a figure, formula or font was altered.")
            if any(not _is_harmless(each) for each in _annotations(page)):
                found.append("carries an annotation, which may cover what is printed.")
            faults += (f"Page {number} {fault}" for fault in found)
        return faults


def signed_pages(pdf: bytes, name: str) -> list[int]:
    reader: PdfReader
    with reading(pdf, name) as reader:
        pages = enumerate(reader.pages, 1)
        return [number for number, page in pages if any(map(_is_signature, _annotations(page)))]


def _annotations(page: PageObject) -> list[Any]:
    return [each.get_object() for each in page.annotations or ()]


def _is_signature(annotation: Any) -> bool:
    return bool(annotation.get("/Subtype") == "/Widget" and annotation.get("/FT") == "/Sig")


def _is_harmless(annotation: Any) -> bool:
    is_link = annotation.get("/Subtype") == "/Link" and "/AP" not in annotation
    return is_link or _is_signature(annotation)


def _text_faults(page: PageObject, proper: PageObject) -> Iterator[str]:
    says, should = page.extract_text().split(), proper.extract_text().split()
    for tag, start, end, low, high in SequenceMatcher(None, says, should, False).get_opcodes():
        if tag != "equal":
            before = " ".join(should[max(low - _WORDS_AROUND, 0) : low])
            shown, due = " ".join(says[start:end][:20]), " ".join(should[low:high][:20])
            yield f"says '{shown}' where recomputing gives '{due}', after '{before}'."


def _same(one: Any, other: Any, seen: set[tuple[int, int]]) -> bool:
    """Whether two PDF objects paint the same, however each is stored."""
    one, other = one.get_object(), other.get_object()
    if (id(one), id(other)) in seen:
        return True
    if isinstance(one, dict) and isinstance(other, dict):
        seen.add((id(one), id(other)))
        data = [
            each.get_data() if isinstance(each, StreamObject) else None for each in (one, other)
        ]
        keys = set(one) - _STORAGE_KEYS
        alike = data[0] == data[1] and keys == set(other) - _STORAGE_KEYS
        return alike and all(_same(one[key], other[key], seen) for key in keys)
    if isinstance(one, list) and isinstance(other, list):
        pairs = zip(one, other, strict=False)
        return len(one) == len(other) and all(_same(*pair, seen) for pair in pairs)
    return bool(one == other)
