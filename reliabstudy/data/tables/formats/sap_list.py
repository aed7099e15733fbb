"""A list as SAP prints it and saves it "unconverted": cells between bars, in pages."""

import re
from collections import Counter
from itertools import pairwise

from reliabstudy.data.tables.formats.sheets import Cells

_RULE = re.compile(r"^\|?-{10,}[-|+]*$", re.MULTILINE)
_FRAMED = re.compile(r"^\|.*[^-|+\s].*\|$", re.MULTILINE)
_SAMPLE = 20_000


def is_sap_list(text: str) -> bool:
    sample = "\n".join(line.strip() for line in text[:_SAMPLE].split("\n"))
    return bool(_RULE.search(sample) and _FRAMED.search(sample))


def sap_cells(text: str) -> Cells:
    """Rules and page titles are no rows. A bar inside a text is told by its position."""
    lines = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    framed = {at: line for at, line in lines if line[:1] == "|" and line.strip("-|+ ")}
    bars = {
        at: tuple(bar.start() for bar in re.finditer(r"\|", line)) for at, line in framed.items()
    }
    forms = Counter(bars.values())
    usual = max(forms, key=lambda form: (len(form) > 2, forms[form], -len(form)))
    rows: list[list[object]] = []
    for at, line in framed.items():
        edges = usual if set(usual) <= set(bars[at]) else bars[at]
        edges += () if line.endswith("|") else (len(line),)
        rows.append([line[left + 1 : right] for left, right in pairwise(edges)])
    return Cells(rows, list(framed))
