"""What the header of a column of readings says: when they were taken, of what, and in what unit."""

import re

import numpy as np

from reliabstudy.data.tables.date_text import MONTHS
from reliabstudy.data.tables.numbers import rough_numbers
from reliabstudy.data.tables.table import Table

_YEAR = r"(?<!\d)(?:19[5-9]|20\d)\d(?!\d)"
_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d{1,2}[ ./-](?:\d{1,2}|[^\W\d]{3,})[ ./-]\d{2,4}")
_MONTH = re.compile(
    rf"(?P<y>{_YEAR})[./-](?P<m>\d\d)\b|\b(?P<n>\d\d?|[^\W\d]{{3,}})[ ./-](?P<z>{_YEAR})"
)
_NAMES = "|".join(MONTHS)
_SHORT_YEAR = re.compile(rf"(?<![\w./-])((?:{_NAMES})[^\W\d]*)[-']([0-4]\d)\b(?![ ./,-]+\d)")
NO_READING = (
    r"rate|\bcr\b|/ ?y|\bmpy|\bt[ _-]?(min|nom)|nominal|limit|life|loss|allow|requir|retire"
    r"|project|forecast|predict|\bnext|\bdue\b|\best\b|estimat"
)
_LENGTH = re.compile(r"(?i)(?<![a-z])(mm|mil(?=s?\b)|inch(?=(?:es)?\b)|µm)|[(\[](in|%)\.?[)\]]")
_MILLIMETRES = {"mm": 1.0, "in": 25.4, "inch": 25.4, "mil": 0.0254, "µm": 0.001}


def survey_headers(table: Table) -> dict[str, str]:
    """The columns of readings that have a date, a month or a year in their headers, with that."""
    found = {
        each.header: when
        for each in table.columns
        if (when := _when(each.header.casefold())) and np.isfinite(rough_numbers(each)).any()
    }
    if all(map(str.isdigit, found.values())):
        return found
    return {header: f"{when}-07-02" if when.isdigit() else when for header, when in found.items()}


def _when(header: str) -> str | None:
    header = _SHORT_YEAR.sub(r"\1 20\2", header)
    years = re.findall(_YEAR, header)
    if re.search(NO_READING, header) or years[1:]:
        return None
    if day := _DAY.search(header):
        return day[0]
    if found := _MONTH.search(header):
        month = found["m"] or found["n"]
        named = (at for at, names in enumerate(MONTHS, 1) if re.match(names, month))
        number = int(month) if month.isdigit() else next(named, 0)
        if 1 <= number <= len(MONTHS):
            return f"{years[0]}-{number:02}-15"
    return years[0] if years else None


def unit_in(header: str) -> str:
    found = _LENGTH.search(header)
    return (found[1] or found[2]).lower() if found else ""


def factor_to(unit: str, header: str) -> float:
    """From the length that a header names. One where either is no known length."""
    own, wanted = (_MILLIMETRES.get(each) for each in (unit_in(header), unit_in(f"({unit})")))
    return own / wanted if own and wanted else 1.0


def way_in(header: str) -> float:
    """-1 for what is worse when lower, 1 for what is worse when higher, and else 0."""
    if re.search(r"(?i)loss|depth|\bpits?\b|crack|wear", header):
        return 1.0
    return -1.0 if re.search(r"(?i)thick|thk|\bwall", header) else 0.0
