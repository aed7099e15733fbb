"""Fields that hold one value for all points, or name a column that has one for each."""

import datetime
from typing import Annotated

import numpy as np
from pydantic import Field

from reliabstudy.errors import StudyError, suggest
from reliabstudy.plugin import Floats, GroupedSpec, Measurements, Ref, Words, invalid_field
from reliabstudy.stats.observations.measurements import Further

NumberOrWords = Annotated[float | Words, Field(union_mode="left_to_right")]


class MeasuredSpec(GroupedSpec):
    data: Ref[Measurements] = Field(description="A measurements dataset.")


def numbers(data: Measurements, given: float | str, field: str, whole: bool = True) -> Floats:
    """For each point. Unless the column must be `whole`, it may have NaN."""
    if not isinstance(given, str):
        return np.full(len(data.assets.codes), given)
    found = _column(data.numbers, given, field, "numbers")
    if whole and np.isnan(found).any():
        name = data.assets.take(np.flatnonzero(np.isnan(found))).texts()[0]
        raise invalid_field(field, f"'{given}' is blank for {name}. Fill it in, or use `where`.")
    return found


def moment(data: Measurements, given: float | str, field: str) -> float:
    """A date, a year or a time, on the data's own clock."""
    if data.clock.days is None:
        if isinstance(given, str):
            raise invalid_field(field, "the readings have no dates. Give a time like theirs.")
        return given
    try:
        text = given if isinstance(given, str) else f"{given:.0f}-07-02"
        return data.clock.time_of(datetime.date.fromisoformat(text))
    except ValueError:
        raise invalid_field(field, "give a date as year-month-day, such as 2026-12-01.") from None


def moments(data: Measurements, given: float | str, field: str) -> Floats:
    """For each point, or NaN."""
    if isinstance(given, str) and not given[:4].isdigit():
        return _column(data.moments, given, field, "dates" if data.clock.days else "times")
    return np.full(len(data.assets.codes), moment(data, given, field))


def _column(columns: Further, name: str, field: str, holding: str) -> Floats:
    for header, found in columns.items():
        if header.casefold() == name.casefold():
            if isinstance(found, StudyError):
                raise found
            return found
    raise invalid_field(
        field, f"there is no column of {holding} '{name}'. {suggest(name, columns)}"
    )
