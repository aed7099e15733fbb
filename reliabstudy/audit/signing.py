"""PAdES signatures, made and checked by pyHanko. Nothing here opens a network connection."""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from reliabstudy.audit.archive import Archive
from reliabstudy.audit.attachments import read_attachments, reading
from reliabstudy.audit.pages import signature_marks
from reliabstudy.audit.seal import SEAL, Box, Seal, page_hashes
from reliabstudy.audit.verdict import Signature
from reliabstudy.errors import Problem, StudyError
from reliabstudy.study.files import read_named_file

ROLES = ("prepared", "checked", "approved")
_NEEDS_EXTRA = "Signatures need pyHanko: pip install 'reliabstudy[sign]'."
_LABEL_HEIGHT = 13

warnings.filterwarnings("ignore", module="pyhanko")
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)


def signed(archive: Archive, key: Path, password: str, role: str | None) -> tuple[bytes, str]:
    """The report with one more signature, and its role: by default the next in order."""
    if find_spec("pyhanko") is None:
        raise StudyError(Problem(_NEEDS_EXTRA))
    from pyhanko.pdf_utils.font.opentype import GlyphAccumulatorFactory
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.text import TextBoxStyle
    from pyhanko.sign import fields, signers
    from pyhanko.stamp import TextStampStyle

    role = _next_role(archive, role)
    try:
        content = read_named_file(key)
        signer = signers.SimpleSigner.load_pkcs12_data(content, [], password.encode() or None)
    except (ValueError, TypeError, AttributeError):
        signer = None
    if signer is None:
        message = "this is no PKCS#12 file with a key, or the password is wrong."
        raise StudyError(Problem(message, str(key)))
    left, bottom, right, top = map(round, _boxes(archive)[ROLES.index(role)])
    font = GlyphAccumulatorFactory(
        str(files("reliabstudy.report") / "fonts/NotoSans-Regular.ttf"), 7
    )
    writer = signers.PdfSigner(
        signers.PdfSignatureMetadata(role, subfilter=fields.SigSeedSubFilter.PADES),
        signer,
        stamp_style=TextStampStyle(
            stamp_text="Digitally signed by %(signer)s\n%(ts)s",
            border_width=0,
            text_box_style=TextBoxStyle(font=font, font_size=7, leading=9),
        ),
        new_field_spec=fields.SigFieldSpec(
            role, box=(left + 3, bottom + 1, right - 3, top - _LABEL_HEIGHT)
        ),
    )
    with reading(archive.content, archive.name):
        result = writer.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(archive.content)))
    return result.getvalue(), role


def _next_role(archive: Archive, asked: str | None) -> str:
    with reading(archive.content, archive.name) as pdf:
        if pdf.is_encrypted:
            raise StudyError(Problem("this copy is protected. Sign the original.", archive.name))
        taken = [at for at, role in enumerate(ROLES) if role in (pdf.get_fields() or {})]
    free = ROLES[max(taken, default=-1) + 1 :]
    if not free or (asked and asked not in free):
        mend = f"Sign as {' or '.join(free)}." if free else "No box is left."
        raise StudyError(Problem(f"the boxes are signed in order, each once. {mend}", archive.name))
    return asked or free[0]


def _boxes(archive: Archive) -> Sequence[Box]:
    try:
        return Seal.model_validate_json(archive.attachments.get(SEAL, b"")).boxes
    except ValueError:  # a report of release 1.0 has no seal, and its boxes stand here
        with reading(archive.content, archive.name) as pdf:
            width = (float(pdf.pages[0].mediabox.width) - 112) / len(ROLES)
        return [(56 + at * width, 60, 56 + (at + 1) * width, 102) for at in range(len(ROLES))]


def signatures_of(
    archive: Archive, trust: Sequence[Path]
) -> tuple[tuple[Signature, ...], list[str], list[str]]:
    """The signatures, the faults that they show, and remarks."""
    with reading(archive.content, archive.name) as pdf:
        marks = list(signature_marks(pdf))
    if not marks:
        return (), [], ["The report bears no digital signature."]
    boxes = _boxes(archive)
    remarks = [
        f"A signature on page {page} lies outside the boxes. Check by eye that it hides nothing."
        for page, rectangle in marks
        if not _is_in_a_box(page, rectangle, boxes)
    ]
    if find_spec("pyhanko") is None:
        return (), [], [*remarks, f"The report's signatures were not checked. {_NEEDS_EXTRA}"]
    try:
        found = tuple(_checked(archive, _certificates(trust)))
    except StudyError:
        raise
    except Exception as error:  # a damaged signature fails in many ways
        return (), [f"A signature cannot be read ({error})."], remarks
    faults = [
        f"The signature of {each.signer} "
        + ("is of an earlier state of the report." if each.valid else "is broken.")
        for each in found
        if not (each.valid and each.covers)
    ]
    if len(found) < len(marks):
        faults.append("A mark on a page poses as a signature, and is none.")
    return found, faults, remarks


def _is_in_a_box(page: int, mark: Sequence[float], boxes: Sequence[Box]) -> bool:
    (left, right), (bottom, top) = sorted(mark[::2]), sorted(mark[1::2])
    inside = (a <= left and b - 2 <= bottom and right <= c and top <= d for a, b, c, d in boxes)
    return left == right or (page == 1 and any(inside))


def _certificates(paths: Sequence[Path]) -> list[Any]:
    from pyhanko.keys import load_certs_from_pemder_data

    found = []
    for path in paths:
        try:
            own = list(load_certs_from_pemder_data(read_named_file(path)))
            found += [each for each in own if each.subject.native is not None]
        except (ValueError, TypeError):
            raise StudyError(
                Problem("this is no certificate. Give PEM or DER.", str(path))
            ) from None
    return found


def _checked(archive: Archive, roots: Sequence[Any]) -> Iterator[Signature]:
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import (
        SignatureCoverageLevel,
        validate_pdf_signature,
    )
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    reader = PdfFileReader(io.BytesIO(archive.content), strict=False)
    if reader.encrypted:
        reader.decrypt("")
    today = _content(archive.content, archive.name)
    for each in reader.embedded_regular_signatures:
        # A certificate is judged as of the signing, since a report outlives it.
        context = ValidationContext(
            trust_roots=roots, allow_fetching=False, moment=each.self_reported_timestamp
        )
        status = validate_pdf_signature(
            each,
            context,
            context,
            key_usage_settings=KeyUsageConstraints(key_usage=set()),
            skip_diff=True,
        )
        whole = (
            status.coverage or SignatureCoverageLevel.UNCLEAR
        ) >= SignatureCoverageLevel.ENTIRE_REVISION
        valid = status.intact and status.valid
        then = archive.content[: each.byte_range[2] + each.byte_range[3]]
        covers = valid and whole and _content(then, archive.name) == today
        subject = status.signing_cert.subject
        name = subject.native.get("common_name") or subject.human_friendly
        yield Signature(each.field_name, str(name), valid, covers, valid and status.trusted)


def _content(pdf: bytes, name: str) -> object:
    with reading(pdf, name) as reader:
        return page_hashes(reader), read_attachments(pdf, name)
