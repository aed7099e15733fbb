"""The cheapest course for every class of a site within a budget, and the work that follows."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reliabstudy import sources
from reliabstudy.economics.decisions.plan.backtest import backtest
from reliabstudy.economics.decisions.plan.classes import (
    Equipment,
    calendar_year,
    find_classes,
    some_of,
)
from reliabstudy.economics.decisions.plan.dates import years_of
from reliabstudy.economics.decisions.plan.fields import ClassPlan, PlanSpec, Values
from reliabstudy.economics.decisions.plan.page_one import action, advise, finding
from reliabstudy.economics.decisions.plan.pricing import Course, Priced, change_of
from reliabstudy.economics.decisions.plan.report import present
from reliabstudy.economics.decisions.plan.work import Chosen, schedule
from reliabstudy.plugin import (
    Context,
    Costs,
    Fleet,
    Floats,
    Kind,
    LifeModel,
    Method,
    Role,
    Totals,
    counted,
)
from reliabstudy.stats.estimate import with_bounds
from reliabstudy.stats.lives.life_model import typical_life
from reliabstudy.stats.observations.history import History
from reliabstudy.stats.plans.budget import Frontier

_BEYOND = 1.1


def run(spec: PlanSpec, context: Context) -> Values:
    classes = find_classes(spec, context)
    priced = [Priced(each, spec, context) for each in classes]
    frontier = Frontier([each.favoured for each in priced])
    budget = math.inf if spec.budget is None else spec.budget
    picks, marginal = frontier.best(budget)
    free = [(each.menu, at) for each, at in zip(priced, frontier.best(math.inf)[0], strict=True)]
    courses = [each.course(at) for each, at in zip(priced, picks, strict=True)]
    todays = [each.today(course) for each, course in zip(priced, courses, strict=True)]
    shortfall = max(float(frontier.planned[0]) - budget, 0.0)
    _caution(classes, courses, shortfall, context)
    plans, savings = {}, np.zeros(max(spec.draws, 1))
    for each, course, today in zip(classes, courses, todays, strict=True):
        plans[each.name], saving = _class_plan(each, course, today, context)
        savings += np.resize(saving, len(savings))
    _caution_on_reach(classes, courses, plans, context)
    years = years_of(classes, spec, context)
    dates = years.turnarounds(spec)
    chosen = [
        Chosen.of(
            each.equipment,
            course,
            bool(each.limit),
            dates if _is_offline(each.equipment, spec) else None,
        )
        for each, course in zip(priced, courses, strict=True)
    ]
    work, spending = schedule(chosen, years, spec, context)
    year = calendar_year(spec, context) or sum(e.running for e in classes) / sum(
        e.units for e in classes
    )
    planned, failing, current = (
        sum(getattr(each, name) for each in plans.values())
        for name in ("planned_cost", "failure_cost", "current_cost")
    )
    now = zip(classes, todays, courses, strict=True)
    planned_now = sum(each.running * (a or b).rates.planned.mean() for each, a, b in now)
    plotted, doubt = (
        Frontier([each.menu for each in priced]),
        savings / year if np.ptp(savings) else None,
    )
    return Values(
        recommendation=action(plans, work, spending[0].listed, context.units),
        cost_rate=(planned + failing) / year,
        planned_cost_rate=planned / year,
        failure_cost_rate=failing / year,
        current_cost_rate=current / year,
        current_planned_cost_rate=float(planned_now) / year,
        saving_rate=with_bounds((current - planned - failing) / year, doubt, context.confidence),
        marginal_return=None if spec.budget is None else marginal,
        best_budget=float(sum(menu.planned[at] for menu, at in free)),
        shortfall=shortfall,
        classes=dict(sorted(plans.items(), key=lambda each: -each[1].saving.value)),
        years=spending,
        work=work,
        backtest=backtest(classes, spec, context) if spec.backtest else None,
        year=year,
        frontier=(plotted.planned, plotted.failing),
        free_cost=float(sum(menu.planned[at] + menu.failing[at] for menu, at in free)),
    )


def _is_offline(equipment: Equipment, spec: PlanSpec) -> bool:
    return not spec.offline or any(map(equipment.answers_to, spec.offline))


def _class_plan(
    each: Equipment, course: Course, today: Course | None, context: Context
) -> tuple[ClassPlan, Floats]:
    """With the yearly saving under each draw."""
    now, change = today or course, change_of(today, course)
    saving = each.running * (now.rates.cost - course.rates.cost)[:, 0]
    saving[np.abs(saving) < 1e-6 * each.running * course.rates.cost.mean()] = 0
    uncertain = saving if np.ptp(saving) else None
    plan = ClassPlan(
        units=each.units,
        failures=each.history.failures if each.history else None,
        task=course.task.step if course.task else None,
        action=course.action,
        interval=course.time,
        current_action=today.action if today else "not known",
        current_interval=today.time if today else None,
        change=change,
        planned_cost=each.running * float(course.rates.planned.mean()),
        failure_cost=each.running * float(course.rates.failing.mean()),
        current_cost=each.running * float(now.rates.cost.mean()),
        saving=with_bounds(float(saving.mean()), uncertain, context.confidence),
        probability_of_loss=None
        if uncertain is None or change == "keep"
        else float(np.mean(saving < 0)),
    )
    return plan, saving


def _caution_on_reach(
    classes: Sequence[Equipment],
    courses: Sequence[Course],
    plans: Mapping[str, ClassPlan],
    context: Context,
) -> None:
    """Running longer than today rests on ages that today's practice has kept out of the log."""
    beyond = [
        each
        for each, course in zip(classes, courses, strict=True)
        if course.policy
        and course.policy.timing != "test"
        and plans[each.name].change != "keep"
        and min(course.time or 0, typical_life(course.policy.model))
        > _BEYOND * (course.policy.model.data_range or math.inf)
    ]
    if beyond:
        context.caution(
            "extrapolation",
            f"For {some_of(beyond)}, the plan lets units grow older than any in the data. Wear "
            "that sets in later cannot be seen yet: lengthen in steps, and fit again each year.",
        )


def _caution(
    classes: Sequence[Equipment], courses: Sequence[Course], shortfall: float, context: Context
) -> None:
    if shortfall:
        context.caution(
            "budget_impossible",
            f"The budget is {context.units.money(shortfall)} a year short of the work that cannot "
            "be dropped: that which keeps a limit on risk, and that which has no alternative here. "
            "The plan keeps that work, and nothing more.",
            leading=True,
        )
    bare = [each for each, course in zip(classes, courses, strict=True) if course.task is None]
    unpriced = [
        each
        for each in bare
        if not (
            each.history
            and each.history.exposure
            and each.costs
            and "unplanned" in each.costs.given
        )
    ]
    unpriced += (
        e for e in classes if e.dated and not {"planned", "inspection"} <= e.dated.costs.given
    )
    if thin := [each for each in bare if each not in unpriced]:
        context.caution(
            "classes_not_planned",
            f"No task could be priced for {counted(len(thin), 'class', 'classes')} "
            f"({some_of(thin)}). They go on as today, at the rates in the log, and no limit on "
            f"risk is checked for them. For the first: {thin[0].members[0].lacks}",
            leading=True,
        )
    if unpriced:
        context.caution(
            "classes_not_priced",
            f"The totals lack the cost of {counted(len(unpriced), 'class', 'classes')} "
            f"({some_of(unpriced)}), for want of a price or a history. Add them to the costs.",
            leading=True,
        )
    if any(each.costs and each.costs.discount for each in classes):
        context.caution(
            "unused_cost", "A plan is in the money of each year: it ignores the discount rate."
        )


KIND = Kind(
    title="Maintenance plan",
    question="What should be done for each class, when, and what will the coming years cost?",
    role=Role.DECISION,
    spec=PlanSpec,
    values=Values,
    run=run,
    present=present,
    finding=finding,
    advise=advise,
    totals=Totals(
        lambda spec: [*spec.names, *spec.classes],
        (History, Fleet, Costs, LifeModel),
        lambda spec: spec.backtest,
    ),
    method=Method(
        "Each class c has 200 to 1,000 options j from each task. An option spends P as planned and "
        "loses F by failures in a year, in the long run, averaged over the drawn models. The plan "
        "takes one option for each class, at the least total within the budget B. Options that "
        "break a limit on the probability of failure are not offered. A change from the practice "
        "in a log must save 1%. That practice is the product-limit estimate of the age at planned "
        "work, priced by the same models.\n\n"
        "Each year's list holds the jobs that fall due if nothing fails. Where they exceed the "
        "budget, jobs under a limit come first, then the overdue, then the rest, each by the cost "
        "of failure that a year's wait would risk. The yearly spending is from 100 to 2,000 "
        "simulated futures under that rule, each with its own drawn model, and with the scatter "
        "of the orders behind any price from a log. An unknown age is drawn from the ages of a "
        "settled fleet. Measured points keep the dates that their limits set. Tests, checks, "
        "classes without ages and classes without a model have Poisson "
        "failures at their long-run rates.\n\n"
        "A backtest runs the definitions, models and prices again on the log as it stood at the "
        "cut-off. Its forecast is the hazard Λ that the assets then spent, from age a to age b of "
        "each life, between the renewals that they really had. The interval is Poisson's, over "
        "the drawn models.",
        formulas=[
            r"\min_j \sum_c (P_{c j} + F_{c j}) \quad \mathrm{with} \quad \sum_c P_{c j} \leq B",
            r"\Lambda = \sum [H(b) - H(a)]",
        ],
        assumptions=[
            "Classes fail and are maintained independently, and jobs done together cost no less.",
            "Each asset goes on running as much as in its last year, and prices do not change.",
            "The long-run figures do not allow for waiting for a turnaround; the yearly ones do.",
        ],
        sources=[sources.BARLOW_1965],
    ),
)
