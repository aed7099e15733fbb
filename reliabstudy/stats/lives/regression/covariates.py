"""Columns of text as the numbers of a design matrix."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliabstudy.errors import invalid_field
from reliabstudy.stats.arrays import Floats, quietly
from reliabstudy.stats.observations.groups import Attributes, Categories

Form = Literal["linear", "log", "arrhenius"]

_KELVIN_PER_EV = 11_604.518
_ZERO_CELSIUS = 273.15
_BLANKS = frozenset({"", "-", "–", "na", "n/a", "#n/a", "nan", "null"})
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True)
class Covariate:
    """A number in some `form`; or else a category, whose `levels` begin with the reference."""

    column: str
    form: Form | None
    levels: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [self.column] if self.form else [f"{self.column}={each}" for each in self.levels[1:]]

    def coded(self, texts: Categories) -> Floats:
        """A row for each text, of NaN where it is blank or no known level."""
        if self.form:
            return self.transformed(numbers_in(texts, self.column))[:, None]
        known = {level.casefold(): at for at, level in enumerate(self.levels)}
        at = np.array([known.get(each.casefold(), -1) for each in texts.levels])
        rows = np.vstack([np.eye(len(self.levels))[:, 1:], np.full(len(self.levels) - 1, np.nan)])
        return np.asarray(rows[at[texts.codes]])

    @quietly
    def transformed(self, values: Floats) -> Floats:
        least = {"log": 0.0, "arrhenius": -_ZERO_CELSIUS}.get(self.form or "", -np.inf)
        if (values <= least).any():
            message = (
                f"{self.column} is {np.nanmin(values):g}, but {self.form} needs it above {least:g}."
            )
            raise invalid_field(("covariates", self.column), f"{message} Use linear.")
        if self.form == "arrhenius":
            return _KELVIN_PER_EV / (values + _ZERO_CELSIUS)
        return np.log(values) if self.form == "log" else values


def numbers_in(texts: Categories, column: str) -> Floats:
    """With a decimal point or a decimal comma, where that cannot be a mark of thousands."""
    path, values = ("covariates", column), np.full(len(texts.levels), np.nan)
    used = {at: texts.levels[at] for at in np.flatnonzero(np.bincount(texts.codes)).tolist()}
    used = {at: text for at, text in used.items() if text.casefold() not in _BLANKS}
    for at, text in used.items():
        try:
            values[at] = float(text.replace("−", "-").replace(",", "."))
        except ValueError:
            message = (
                f"'{text[:40]}' is no plain number. For categories, write {{reference: LEVEL}}."
            )
            raise invalid_field(path, message) from None
    marked = [text for text in used.values() if "." in text or "," in text]
    if (
        marked
        and all(map(_GROUPED.fullmatch, marked))
        and ("," in marked[0] or len(marked) < len(used))
    ):
        message = (
            f"'{marked[0]}' may have a mark of thousands. Write it without, or with a fourth "
            "decimal."
        )
        raise invalid_field(path, message)
    return np.where(np.isfinite(values), values, np.nan)[texts.codes]


def design(covariates: Sequence[Covariate], attributes: Attributes) -> Floats | None:
    """The matrix, without an intercept; or None if a column is missing."""
    columns = [attributes.find(each.column) for each in covariates]
    coded = [each.coded(texts) for each, texts in zip(covariates, columns, strict=True) if texts]
    return np.hstack(coded) if len(coded) == len(covariates) else None


def collinear(x: Floats) -> list[int]:
    """The columns that are constant, or of which one follows from the others."""
    if (constant := np.ptp(x, axis=0) == 0).any():
        return np.flatnonzero(constant).tolist()
    sizes, axes = np.linalg.eigh(np.atleast_2d(np.corrcoef(x.T)))
    return np.flatnonzero(np.abs(axes[:, 0]) > 1e-3).tolist() if sizes[0] < 1e-9 else []
