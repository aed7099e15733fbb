"""Opens a PDF and the files that it carries. Any PDF that is read here is untrusted."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pypdf import PdfReader

from reliabstudy.errors import Problem, StudyError

MOST_ATTACHMENT_BYTES = 25 * 2**20
"""A larger input or ledger is left out, and its hash kept."""

MOST_PDF_BYTES = 2**29
MOST_ATTACHMENTS = 5_000
MOST_PAGES = 5_000

logging.getLogger("pypdf").setLevel(logging.CRITICAL)


@contextmanager
def reading(pdf: bytes, name: str) -> Iterator[PdfReader]:
    """A reader, whose failures on a damaged file become a plain message."""
    try:
        reader = PdfReader(io.BytesIO(pdf))
        if len(reader.pages) > MOST_PAGES:
            raise ValueError(f"more than {MOST_PAGES:,} pages")
        yield reader
    except StudyError:
        raise
    except Exception as error:  # a damaged PDF fails in many ways
        message = f"this is no readable PDF ({error}). Use the report as reliabstudy wrote it."
        raise StudyError(Problem(message, name)) from None


def read_attachments(pdf: bytes, name: str) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    total = 0
    with reading(pdf, name) as reader:
        for attachment in reader.attachment_list:
            if attachment.name in files:
                raise ValueError(f"two attachments are called {attachment.name}")
            files[attachment.name] = attachment.content
            total += len(files[attachment.name])
            if len(files) > MOST_ATTACHMENTS or total > MOST_PDF_BYTES:
                raise ValueError(
                    f"over {MOST_ATTACHMENTS:,} attachments or {MOST_PDF_BYTES // 2**20} MiB"
                )
    return files
