"""The fields and the results of an availability step."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reliabstudy.economics.life_model import RepairableSpec
from reliabstudy.economics.systems.downtime import share
from reliabstudy.plugin import (
    Costs,
    Estimate,
    GroupedSpec,
    Internal,
    NonNegative,
    OneOrMore,
    Positive,
    RecurrentData,
    Ref,
    Shown,
    Spec,
    as_stated,
    number,
    rough,
)


class Preventive(Spec):
    every: Positive = Field(description="Running time between preventive stops.")
    duration: NonNegative = Field(description="Mean working time of one.")
    delay: NonNegative = Field(0, description="Mean waiting time that one adds.")
    renews: bool = Field(
        False, description="A stop makes the unit as new, and `every` counts from any renewal."
    )


class Modified(Spec):
    design_life: Positive = Field(description="The design or economic life.")
    expected_failures: NonNegative = Field(description="Failures expected in the design life.")


class AvailabilitySpec(RepairableSpec, GroupedSpec):
    data: Ref[RecurrentData] | None = Field(
        None, description="A log of failures with their downtime, in place of the models."
    )
    clock: Literal["operating", "calendar"] = Field(
        "operating",
        description="Whether the log's times leave downtime out, as a definition's do, or run on.",
    )
    at: Annotated[tuple[Positive, ...], OneOrMore] = Field(
        (), max_length=50, description="Times from new at which to give the point availability."
    )
    preventive: Preventive | None = Field(
        None, description="Preventive stops, for the achieved availability."
    )
    delay: NonNegative | None = Field(
        None, description="Mean wait for parts, people and permits after a failure."
    )
    operating_cycle: Positive | None = Field(
        None, description="Calendar time from one stop to the next, time on standby included."
    )
    modified: Modified | None = Field(
        None, description="Further inputs of Ozor and Mbohwa's modified operational availability."
    )
    cycles: tuple[tuple[Positive, NonNegative], ...] = Field(
        (),
        max_length=10_000,
        description="Pairs of uptime and repair time to tabulate. A log gives its own.",
    )
    costs: Ref[Costs] | None = Field(None, description="Costs with a `downtime_cost`.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if bool(self.life) == bool(self.data) or self.repairs_given != bool(self.life):
            raise ValueError("give life with one of repair and repair_time, or else data alone")
        if self.at and not self.repair:
            raise ValueError("point availability needs models; give life and repair, or remove at")
        if self.data and self.preventive and self.preventive.renews:
            raise ValueError(
                "the effect of renewal needs a life model; give life, or remove renews"
            )
        if self.modified and not (self.preventive and self.operating_cycle):
            raise ValueError("modified also needs preventive and operating_cycle; add them")
        return self


@dataclass(frozen=True)
class AtTime:
    time: Annotated[float, Shown("Time from new ({time})", as_stated)]
    availability: Annotated[
        Estimate, "Chance of being up at this time.", Shown("At that time", share)
    ]
    mean_availability: Annotated[
        Estimate, "Expected share of the time up until then.", Shown("Mean until then", share)
    ]


@dataclass(frozen=True)
class Cycle:
    uptime: Annotated[float, Shown("Uptime ({time})")]
    downtime: Annotated[float, Shown("Repair ({time})")]
    availability: Annotated[float | None, Shown("Availability", share)]
    modified: Annotated[float | None, Shown("Modified", lambda index: number(index, 6))]


@dataclass(frozen=True, kw_only=True)
class Values:
    inherent: Annotated[
        Estimate, "Availability with failures and their repair alone.", Shown("Inherent", share)
    ]
    achieved: Annotated[Estimate | None, "With preventive stops too.", Shown("Achieved", share)]
    operational: Annotated[
        Estimate | None, "With delays and ready time too.", Shown("Operational", share)
    ]
    modified: Annotated[float | None, "Ozor and Mbohwa's index, which is no share of time."]
    mtbf: Annotated[
        Estimate, "Mean running time between failures.", Shown("Between failures, MTBF")
    ]
    mttr: Annotated[Estimate | None, "Mean time to repair.", Shown("To repair, MTTR")]
    mtbm: Annotated[
        float | None, "Mean running time between stops of any kind.", Shown("Between stops, MTBM")
    ]
    mean_maintenance_time: Annotated[
        float | None, "Mean working time of a stop.", Shown("Work in a stop")
    ]
    mean_downtime: Annotated[
        float | None, "Mean length of a stop, delay included.", Shown("Stop with its delay, MDT")
    ]
    ready_time: Annotated[
        float | None, "Mean time on standby in an operating cycle.", Shown("Ready")
    ]
    downtime_per_year: Annotated[
        Estimate | None,
        "Time lost in a year, by the fullest of the first three availabilities.",
        Shown("Downtime a year ({time})"),
    ]
    downtime_cost_per_year: Annotated[
        Estimate | None, "The cost of that time.", Shown("Its cost a year ({money})", rough)
    ]
    at: Annotated[tuple[AtTime, ...], "Availability from new, with failures and repair alone."]
    cycles: Annotated[tuple[Cycle, ...], "Each run with the repair that ended it."]
    fullest: Internal[Estimate]
