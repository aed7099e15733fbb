"""What an unquoted word in a study means.

YAML 1.1 reads NO as false, 010 as eight, 12:30 as 750 and 1e5 as text. Here a decimal number is a
number, null is nothing, and all else is text that the field's own type then reads.
"""

import re

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})


class _WrittenInteger(int):
    text: str


class _WrittenDecimal(float):
    text: str


def plain_scalar(text: str) -> str | float | None:
    """The value of an unquoted word. A number remembers how it was written."""
    if text in _NULLS:
        return None
    if not _DECIMAL.fullmatch(text):
        return text
    value = _WrittenInteger(text) if _INTEGER.fullmatch(text) else _WrittenDecimal(text)
    value.text = text
    return value


def as_written(value: object) -> object:
    """The text of a number as the author typed it. Any other value is returned unchanged."""
    if isinstance(value, _WrittenInteger | _WrittenDecimal):
        return value.text
    return str(value) if isinstance(value, int | float) else value
