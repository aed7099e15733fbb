"""The hashes of a report's pages and attachments, recorded as it is written.

Every later release must compute them in this same way. They hold what a page paints, and not how
the file stores it, so that saving it again changes none.
"""

import hashlib
import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

from pydantic import BaseModel
from pypdf import PageObject, PdfReader
from pypdf.generic import BooleanObject, NameObject, StreamObject, read_object

from reliabstudy.study.files import sha256

SEAL = "seal.json"
SEALED_SINCE = "1.1.0"

Box = tuple[float, float, float, float]

_STORAGE = frozenset(
    {
        "/Length",
        "/Filter",
        "/DecodeParms",
        "/Parent",
        "/Annots",
        "/Tabs",
        "/Trans",
        "/StructParents",
    }
)
_STRING = re.compile(rb"(\((?:[^\\()]|\\.)*\)|<[0-9A-Fa-f\s]*>)", re.DOTALL)
_DELIMITER = re.compile(rb"(?=[/\[\]])|(?<=[\[\]])")


class Seal(BaseModel):
    """`boxes` are those for signatures on page one, in the order of signing."""

    pages: list[str]
    attachments: dict[str, str]
    boxes: list[Box]


def seal_of(pdf: PdfReader, files: Mapping[str, bytes], boxes: Sequence[Box]) -> bytes:
    seal = {"pages": page_hashes(pdf), "attachments": file_hashes(files), "boxes": boxes}
    return json.dumps(seal, indent=1).encode()


def broken(seal: Seal, pdf: PdfReader, files: Mapping[str, bytes]) -> Iterator[str]:
    pages = page_hashes(pdf)
    if len(pages) != len(seal.pages):
        yield f"The report has {len(pages)} pages, and was written with {len(seal.pages)}."
    for number, (found, recorded) in enumerate(zip(pages, seal.pages, strict=False), 1):
        if found != recorded:
            yield f"Page {number} was altered: its hash is not the one recorded."
    yield from attachment_faults(files, seal.attachments, but_for={SEAL})


def attachment_faults(
    files: Mapping[str, bytes], hashes: Mapping[str, str], but_for: Set[str]
) -> Iterator[str]:
    for name in sorted({*files, *hashes} - but_for):
        if name not in hashes:
            yield f"The attachment {name} was added."
        elif name not in files or sha256(files[name]) != hashes[name]:
            yield f"The attachment {name} was {'altered' if name in files else 'removed'}."


def file_hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {name: sha256(content) for name, content in sorted(files.items())}


def page_hashes(pdf: PdfReader) -> list[str]:
    known: dict[int, bytes] = {}
    return [_of_page(page, known) for page in pdf.pages]


def _of_page(page: PageObject, known: dict[int, bytes]) -> str:
    contents: Any = page.get("/Contents", []) and page["/Contents"]
    streams = contents if isinstance(contents, list) else [contents]
    painted = b"\n".join(each.get_object().get_data() for each in streams)
    rest = {key: value for key, value in page.items() if key != "/Contents"}
    return sha256(_operations(painted) + _digest(rest, known))


def _operations(content: bytes) -> bytes:
    """A content stream, whatever its spacing and its way of writing strings."""
    parts = _STRING.split(content)
    parts[::2] = (_DELIMITER.sub(b" ", each) for each in parts[::2])
    parts[1::2] = (b"<%b>" % _bytes_of(each).hex().encode() for each in parts[1::2])
    return b" ".join(b" ".join(parts).split())


def _bytes_of(string: bytes) -> bytes:
    if string.startswith(b"(") and b"\\" not in string:
        return string[1:-1]
    read: Any = read_object(io.BytesIO(string + b" "), None, forced_encoding="bytes")
    return bytes(read.original_bytes)


def _digest(thing: Any, known: dict[int, bytes]) -> bytes:
    """`known` holds the objects that have a number, since all pages share their fonts."""
    if (number := getattr(thing, "idnum", None)) is not None:
        if number not in known:
            known[number] = b"cycle"
            known[number] = _digest(thing.get_object(), known)
        return known[number]
    if isinstance(thing, dict):
        entries = sorted((key, value) for key, value in thing.items() if key not in _STORAGE)
        parts = [b"{", *(_digest(each, known) for entry in entries for each in entry)]
        if isinstance(thing, StreamObject):
            is_form = thing.get("/Subtype") == "/Form"
            parts.append(_operations(thing.get_data()) if is_form else thing.get_data())
    elif isinstance(thing, list):
        parts = [b"[", *(_digest(each, known) for each in thing)]
    elif isinstance(thing, int | float):
        parts = [b"%.5f" % (thing + 0.0)]
    elif isinstance(thing, NameObject | BooleanObject):
        parts = [str(thing).encode()]
    else:
        parts = [b"(", getattr(thing, "original_bytes", b"")]
    return hashlib.sha256(b"".join(parts)).digest()
