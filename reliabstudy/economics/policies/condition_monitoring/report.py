"""How condition monitoring reads in the report."""

import math
from collections.abc import Iterator, Sequence

from reliabstudy.economics.near_optimal import NearOptimal, rounded_down
from reliabstudy.economics.policies.condition_monitoring.fields import (
    PRICED,
    MonitoringSpec,
    Values,
)
from reliabstudy.economics.policies.cost_curves import cost_curve_figure
from reliabstudy.economics.policies.page_one import whom
from reliabstudy.economics.prices import cost_basis
from reliabstudy.plugin import (
    Advice,
    Axis,
    Bars,
    Block,
    Case,
    Figure,
    Panel,
    Scope,
    Table,
    Units,
    interval,
    listed,
    percent,
    results_table,
)

Policy = Case[MonitoringSpec, Values]

_WHEN_CHECKS_PAY = (
    "Checks pay only where a failure costs well above a planned replacement, and they are cheap or "
    "the warning long."
)


def in_words(time: float, units: Units, by_age: bool = False) -> str:
    if math.isinf(time):
        return "run to failure"
    verb = "replace at an age of" if by_age else "check the condition every"
    return f"{verb} {units.natural(rounded_down(time))}"


def common_advice(near: NearOptimal, units: Units) -> str:
    if math.isinf(near.upper):
        return "checks do not pay"
    return f"if the condition is checked, then every {near.in_words(units)}"


def _courses(case: Policy) -> dict[str, float]:
    """Each with its cost rate. Running to failure is last."""
    found, units = case.values, case.units
    courses = {in_words(found.interval, units): found.cost_rate}
    if found.current_cost_rate is not None:
        today = f"checks as today, every {units.natural(case.spec.current_interval or 0)}"
        courses[today] = found.current_cost_rate
    courses[in_words(found.replacement_age, units, by_age=True)] = found.age_replacement_cost_rate
    return courses | {"run to failure": found.run_to_failure_cost_rate}


def finding(case: Policy) -> str:
    found, courses, rate = case.values, _courses(case), case.units.money_rate
    clause = f"{found.recommendation}, which costs {rate(courses.pop(found.recommendation))}"
    if found.caught and not found.prefers_age:
        clause += f" and catches {percent(found.caught)} of failures"
    others = listed([f"{rate(cost)} for “{name}”" for name, cost in courses.items()])
    return f"{clause}, against {others}" if others else f"{clause}; no planned work pays"


def headline(cases: Sequence[Policy], units: Units) -> Table:
    return results_table("Checks against the alternatives", cases, cost_basis(cases, PRICED))


def present(cases: Sequence[Policy], units: Units) -> Iterator[Block]:
    yield headline(cases, units)
    yield cost_curve_figure("Cost against the interval between checks", "Interval", cases)


def advise(case: Policy, scope: Scope) -> Advice:
    found, units, courses = case.values, case.units, _courses(case)
    cost, today = courses[found.recommendation], found.current_cost_rate
    saving = (found.run_to_failure_cost_rate if today is None else today) - cost
    others = [
        f"{scope.money(c)} for “{name}”"
        for name, c in courses.items()
        if name != found.recommendation
    ]
    checks = found.interval < math.inf and not found.prefers_age
    figures = [(f"cost {scope.period}", units.money(scope.total(cost)))]
    if saving > 0:
        rival = "running to failure" if today is None else "today's checks"
        figures.append((f"saving {scope.period} against {rival}", units.money(scope.total(saving))))
    return Advice(
        action=found.recommendation,
        when=(
            "Replace a unit as soon as a check finds a defect. That catches "
            f"{percent(found.caught)} of failures."
        )
        * checks,
        money=(
            f"For {whom(scope)} it costs {scope.money(cost)}"
            f"{', against ' * bool(others)}{listed(others)}."
        ),
        sure=_sureness(case) if checks else "",
        change=_shorter_warning(case, scope) if checks else _WHEN_CHECKS_PAY,
        figures=figures + [("of failures caught", percent(found.caught))] * checks,
        picture=_picture(courses, scope),
        cost=scope.total(cost),
        saving=scope.total(saving),
        subject="replacement",
        waits=math.isinf(found.interval) and not found.prefers_age,
        in_doubt=checks and (found.saving.lower or 0) < 0,
    )


def _sureness(case: Policy) -> str:
    found = case.values
    said = (
        f"It rests on the study's warning of {case.units.natural(found.lead)} before a failure, "
        "which must be what is left after the time needed to act."
    )
    if found.saving.lower is None:
        return said
    ends, level = interval(found.saving, percent), percent(case.context.confidence)
    return (
        f"{said} Given the doubt about the life, it saves {ends} of the cost of running to "
        f"failure ({level})."
    )


def _shorter_warning(case: Policy, scope: Scope) -> str:
    best, cost = case.values.halved
    other = in_words(best, case.units)
    then = (
        "still be best" if other == case.values.recommendation else f"it would be better to {other}"
    )
    return (
        f"If the warning were half as long, these checks would cost {scope.money(cost)}, and "
        f"{then}."
    )


def _picture(courses: dict[str, float], scope: Scope) -> Figure:
    bars = Bars(
        range(len(courses)), [scope.total(each) for each in courses.values()], 0.6, "cost", True
    )
    x = Axis(f"Cost ({scope.units.money_unit} {scope.period})", lower=0)
    return Figure(
        "What each course would cost", [Panel(x, Axis("", categories=list(courses)), [bars])]
    )
