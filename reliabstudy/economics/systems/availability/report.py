"""How an availability step reads in the report."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliabstudy.economics.systems.availability.fields import AvailabilitySpec, Values
from reliabstudy.economics.systems.downtime import downtime_clause, share
from reliabstudy.plugin import (
    FIGURE_SERIES,
    Axis,
    Block,
    Case,
    Figure,
    Line,
    Mark,
    Panel,
    Table,
    Text,
    Units,
    bounded,
    case_caption,
    case_rows,
    case_sentences,
    in_detail,
    listed,
    number,
    percent,
    results_table,
)
from reliabstudy.stats.repairable.renewal_equation import ROUGH, unavailability

Uptime = Case[AvailabilitySpec, Values]


_SHARES = ("inherent", "achieved", "operational", "downtime_per_year", "downtime_cost_per_year")
_TIMES = ("mtbf", "mttr", "mtbm", "mean_maintenance_time", "mean_downtime", "ready_time")


def finding(case: Uptime) -> str:
    values = case.values
    name = "operational" if values.operational else "achieved" if values.achieved else ""
    clause = f"the {name or 'inherent'} availability is {bounded(values.fullest, share)}"
    if name:
        clause += f", against {share(values.inherent.value)} for failures and repair alone"
    return clause + downtime_clause(
        values.downtime_per_year, values.downtime_cost_per_year, case.units
    )


def headline(cases: Sequence[Uptime], units: Units) -> Table:
    return results_table("Availability in the long run", cases, only=_SHARES)


def present(cases: Sequence[Uptime], units: Units) -> Iterator[Block]:
    yield headline(cases, units)
    caption = f"The mean times behind the availability ({units.time_unit})"
    yield results_table(caption, cases, only=_TIMES)
    if len(cases) > FIGURE_SERIES:
        return
    for case in cases:
        if _inputs(case, units):
            yield from map(Text, case_sentences([case], lambda each: _inputs(each, units)))
    if timed := [case for case in cases if case.values.at]:
        yield from _point_availability(timed, units)
    yield from (_cycles(case, units) for case in in_detail(cases))


def _inputs(case: Uptime, units: Units) -> str:
    spec, parts = case.spec, []
    if stop := spec.preventive:
        parts.append(
            f"a {'renewing' if stop.renews else 'preventive'} stop of "
            f"{units.stated(stop.duration)} every {units.stated(stop.every)}"
            + (f" with a delay of {units.stated(stop.delay)}" if stop.delay else "")
        )
    if spec.delay:
        parts.append(f"a delay of {units.stated(spec.delay)} after a failure")
    if spec.operating_cycle:
        parts.append(f"an operating cycle of {units.stated(spec.operating_cycle)}")
    clause = f"the study assumes {listed(parts)}" if parts else ""
    if spec.modified and case.values.modified is not None:
        clause += (
            f". With {number(spec.modified.expected_failures)} failures in a design life of "
            f"{units.stated(spec.modified.design_life)}, the modified operational availability "
            f"is {number(case.values.modified, 6)}: an index, and no share of time"
        )
    return clause


def _point_availability(cases: Sequence[Uptime], units: Units) -> Iterator[Block]:
    time = f"Time from new ({units.time_unit})"
    yield case_rows(
        "Availability from new, with failures and repair alone",
        cases,
        [time, "At that time", "Mean until then"],
        lambda case: (
            [
                number(at.time, 7),
                bounded(at.availability, share),
                bounded(at.mean_availability, share),
            ]
            for at in case.values.at
        ),
    )
    marks: list[Mark] = []
    for case in cases:
        if case.spec.life and case.spec.repair:
            life, repair = case.context.get(case.spec.life), case.context.get(case.spec.repair)
            # Past some lives the curve is flat, or waves too fast to draw.
            end = min(max(case.spec.at), 10 * case.values.mtbf.value)
            times = end * np.linspace(0, 1, 401)[1:] ** 1.5
            down = unavailability(life, repair, times, ROUGH).values[0]
            marks.append(Line(times, 1 - down, case.name))
    panel = Panel(Axis(time, lower=0), Axis("Chance of being up", percent=True), marks)
    yield Figure("Point availability of a unit that starts new", [panel])


def _cycles(case: Uptime, units: Units) -> Table:
    unit, width = units.time_unit, 5 if case.spec.modified else 4
    header = ["Cycle", f"Uptime ({unit})", f"Repair ({unit})", "Availability", "Modified"]
    rows = [
        [
            number(row),
            number(cycle.uptime),
            number(cycle.downtime),
            percent(cycle.availability, 4),
            number(cycle.modified, 6),
        ][:width]
        for row, cycle in enumerate(case.values.cycles, 1)
    ]
    return Table(case_caption("Cycle by cycle", case), header[:width], rows)
