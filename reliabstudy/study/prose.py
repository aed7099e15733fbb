"""The {{ address | style }} placeholders in an author's text."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from reliabstudy.errors import suggest
from reliabstudy.study.address import Address, AddressError

STYLES = ("time", "money", "percent")

_PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")


@dataclass(frozen=True)
class Placeholder:
    address: Address
    style: str | None


def fill(text: str, write: Callable[[Placeholder], str]) -> tuple[str, list[str]]:
    """The text with its placeholders written out, and what is wrong with any of them."""
    faults = []

    def replace(match: re.Match[str]) -> str:
        address, _, style = (part.strip() for part in match[1].partition("|"))
        try:
            if style and style not in STYLES:
                raise AddressError(f"there is no style '{style}'. {suggest(style, STYLES)}")
            return write(Placeholder(Address.parse(address), style or None))
        except AddressError as error:
            faults.append(f"{match[0]}: {error}")
            return match[0]

    if "{{" in _PLACEHOLDER.sub("", text):
        faults.append("a {{ is never closed. End the address with }}.")
    return _PLACEHOLDER.sub(replace, text), faults
