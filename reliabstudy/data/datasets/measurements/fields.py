"""The fields of a table of measurements."""

from pydantic import Field

from reliabstudy.data.tables.specs import DatasetSpec, Phrases, Roles, role
from reliabstudy.plugin import Words


class MeasurementColumns(Roles):
    asset: Phrases | None = role("The column or columns that identify the point or the tube.")
    time: Phrases | None = role("The date of the reading, its year, or the time in service.")
    value: Phrases | None = role(
        "The reading, or several of one point. One below a detection limit is written <0.1, or ND."
    )


class MeasurementsSpec(DatasetSpec):
    columns: MeasurementColumns = Field(
        default_factory=MeasurementColumns, description="The header of each role."
    )
    surveys: dict[Words, Words] = Field(
        default_factory=dict,
        description="For a column for each survey: its header, and then its date, its time or the "
        "header of its dates. By default the columns whose headers hold a date or a year.",
    )
    value_unit: Words | None = Field(
        None, description="The unit of the readings, such as mm. By default from the header."
    )
