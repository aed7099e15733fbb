"""The `costs:` section of a study: what work, failures and lost time cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from reliabstudy.plugin import (
    ABSENT,
    Block,
    Case,
    Context,
    Costs,
    Kind,
    NodeSpec,
    NonNegative,
    Output,
    Positive,
    Role,
    Units,
    Words,
    case_table,
    invalid_field,
    number,
    percent,
)
from reliabstudy.stats.decisions.costs import Item
from reliabstudy.stats.time_units import conversion, days_in

_LONG_OUTAGE = 21
"""In days."""


class CostsSpec(NodeSpec):
    planned: NonNegative | None = Field(
        None, description="Cost of one planned replacement, before the cost of its downtime."
    )
    unplanned: NonNegative | None = Field(
        None,
        description="Whole cost of one failure, the repair or replacement included, before the "
        "cost of its downtime.",
    )
    inspection: NonNegative | None = Field(None, description="Cost of one inspection or test.")
    downtime_cost: NonNegative | None = Field(
        None, description="Cost of one `downtime_unit` out of service."
    )
    planned_downtime: NonNegative = Field(
        0, description="Length of a planned outage, in `downtime_unit`. Adds to `planned`."
    )
    unplanned_downtime: NonNegative = Field(
        0, description="Length of the outage at a failure, in `downtime_unit`. Adds to `unplanned`."
    )
    downtime_unit: Words | None = Field(
        None, description="Unit of downtime, such as hours. By default the study's `time_unit`."
    )
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = Field(
        0, description="Effective discount rate for a year, as a fraction: 0.08 is 8%."
    )
    discount_period: Positive | None = Field(
        None,
        description="The time units that pass in a year, such as 6000 running hours or 400 cycles. "
        "By default a calendar year, where the study's unit is one of time.",
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.planned_downtime or self.unplanned_downtime) and self.downtime_cost is None:
            raise ValueError("an outage has a length but no price; add downtime_cost")
        if self.discount_period and "discount_rate" not in self.model_fields_set:
            raise ValueError("discount_period has no effect alone; add discount_rate")
        if {self.planned, self.unplanned, self.inspection, self.downtime_cost} == {None}:
            raise ValueError("give at least one of planned, unplanned, inspection, downtime_cost")
        return self


@dataclass(frozen=True)
class Values:
    planned: Annotated[float | None, "Cost of one planned replacement, with its downtime."]
    unplanned: Annotated[float | None, "Cost of one failure, with its downtime."]
    inspection: Annotated[float | None, "Cost of one inspection."]
    downtime_cost: Annotated[float | None, "Cost of one time unit of the study out of service."]
    continuous_discount_rate: Annotated[float, "The discount rate per time unit, compounded."]
    costs: Output[Costs]


def run(spec: CostsSpec, context: Context) -> Values:
    time_unit = context.units.time_unit
    to_time = conversion(spec.downtime_unit or time_unit, time_unit)
    if to_time is None and conversion(time_unit, "years"):
        raise invalid_field(
            "downtime_unit", f"'{spec.downtime_unit}' is no unit of time; use one such as hours"
        )
    longest = max(spec.planned_downtime, spec.unplanned_downtime)
    if spec.downtime_unit is None and longest * (days_in(time_unit) or 0) > _LONG_OUTAGE:
        context.caution(
            "downtime_unit_assumed",
            f"An outage is taken to last {context.units.stated(longest)}, the study's unit. Set "
            "downtime_unit, such as hours, to correct or confirm this.",
            leading=True,
        )
    lost = spec.downtime_cost
    planned = _with_outage(spec.planned, spec.planned_downtime, lost)
    unplanned = _with_outage(spec.unplanned, spec.unplanned_downtime, lost)
    downtime_cost = lost / to_time if lost is not None and to_time else None
    stated: dict[Item, float | None] = {
        "planned": planned,
        "unplanned": unplanned,
        "inspection": spec.inspection,
        "downtime_cost": downtime_cost,
    }
    costs = Costs(
        planned or 0.0,
        unplanned or 0.0,
        spec.inspection or 0.0,
        downtime_cost or 0.0,
        spec.planned_downtime * (to_time or 0.0),
        spec.unplanned_downtime * (to_time or 0.0),
        _discount(spec, time_unit),
        frozenset(item for item, price in stated.items() if price is not None),
    )
    return Values(planned, unplanned, spec.inspection, downtime_cost, costs.discount, costs)


def _with_outage(price: float | None, outage: float, downtime_cost: float | None) -> float | None:
    if price is None and not outage:
        return None
    return (price or 0.0) + outage * (downtime_cost or 0.0)


def _discount(spec: CostsSpec, time_unit: str) -> float:
    if not spec.discount_rate:
        return 0.0
    year = spec.discount_period or conversion("years", time_unit)
    if year is None:
        raise invalid_field(
            "discount_rate",
            f"the rate is for a year, but the study counts in {time_unit}; "
            f"add discount_period, the {time_unit} that pass in a year",
        )
    return math.log1p(spec.discount_rate) / year


def present(cases: Sequence[Case[CostsSpec, Values]], units: Units) -> Iterator[Block]:
    def cell(head: str, case: Case[CostsSpec, Values]) -> str:
        return _cells(case.spec, case.values, units).get(head, ABSENT)

    heads = [head for case in cases for head in _cells(case.spec, case.values, units)]
    yield case_table("Costs", cases, {head: partial(cell, head) for head in heads})


def _cells(spec: CostsSpec, values: Values, units: Units) -> dict[str, str]:
    outage = Units(spec.downtime_unit or units.time_unit, units.currency)
    cells = {}
    for name, total, length in (
        ("Planned replacement", values.planned, spec.planned_downtime),
        ("Failure", values.unplanned, spec.unplanned_downtime),
        ("Inspection", values.inspection, 0),
    ):
        if total is not None:
            included = f", with {outage.time(length)} of downtime" if length else ""
            cells[name] = units.money(total, 4) + included
    if spec.downtime_cost is not None:
        cells["Downtime"] = outage.money_rate(spec.downtime_cost, 4)
    if spec.discount_rate:
        year = (
            f" of {number(spec.discount_period)} {units.time_unit}" if spec.discount_period else ""
        )
        cells["Discount rate"] = f"{percent(spec.discount_rate)} a year{year}"
    return cells


KIND = Kind(
    title="Costs",
    question="What do planned work, failures, inspections and lost time cost?",
    role=Role.INPUT,
    spec=CostsSpec,
    values=Values,
    run=run,
    present=present,
)
