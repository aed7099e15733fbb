"""The field `data` of the kinds that estimate, for each form of data."""

from pydantic import Field

from reliabstudy.plugin import CountData, GroupedSpec, LifeData, RecurrentData, Ref


class LifeDataSpec(GroupedSpec):
    data: Ref[LifeData] = Field(description="A life dataset, or a definition.")


class RecurrentDataSpec(GroupedSpec):
    data: Ref[RecurrentData] = Field(description="Recurrent data, or a definition.")


class CountDataSpec(GroupedSpec):
    data: Ref[CountData] = Field(description="Counts, life or recurrent data, or a definition.")
