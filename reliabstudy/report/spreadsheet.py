"""CSV that a spreadsheet opens as written: text stays text and never runs as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

FORMULA_START = r"^[=+\-@\t\r]"
"""Text that starts so is written behind an apostrophe."""

_FORMULA = re.compile(FORMULA_START)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a legacy code page."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(
            [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        )
    return text.getvalue().encode("utf-8-sig")
