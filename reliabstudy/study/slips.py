"""What is valid YAML, and probably not what its author meant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_PROSE = frozenset({"title", "question", "heading", "notice", "site", "number", "reason", "text"})
_CUT = re.compile(r"[ \t]+(#(?: ?[0-9]|[^\s#]).*)")
_GROUPED = re.compile(r"(?<![\w.,*])-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])")


@dataclass(frozen=True)
class Slip:
    """`path` leads to the field, and the `message` names its line."""

    path: Sequence[str | int]
    code: str
    message: str


def cut_at_hash(key: str, value: str, rest_of_line: str) -> str | None:
    """Pump #3 is read as Pump and a comment."""
    if key in _PROSE and (lost := _CUT.match(rest_of_line)):
        return (
            f"the {key} is read as “{value[:60]}”, since YAML takes “{lost[1][:30]}” for a "
            "comment. Put the whole text in quotes."
        )
    return None


def split_at_thousands(listed: str) -> str | None:
    """[1,900, 2,600] is read as four numbers. A list without any space must look like pairs."""
    if re.search(r"[{'\"\[]", listed[1:]) or not (found := _GROUPED.search(listed)):
        return None
    if ", " in listed or re.fullmatch(r"\[(-?[1-9][0-9]?,[0-9]{3},?)+\]", listed):
        return (
            f"{found[0]} is read as separate numbers. Write it without the comma or, if they are "
            "separate, with a space after it."
        )
    return None
