"""First studies of life tables, failure histories and counts."""

import re
from collections.abc import Sequence

import numpy as np

from reliabstudy.data.datasets.life.dated import NO_END
from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.planning import PriceList, add_plan
from reliabstudy.data.starter.profile import Export, tally
from reliabstudy.data.starter.sorting import asset_of
from reliabstudy.data.starter.writing import (
    Engineer,
    Node,
    Part,
    codes_in,
    date_orders,
    settle_dates,
    settle_numbers,
)
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.dates import as_date, read_dates
from reliabstudy.data.tables.numbers import rough_numbers
from reliabstudy.data.tables.unused import header_words
from reliabstudy.errors import StudyError
from reliabstudy.stats.time_units import days_in

_UNIT = re.compile(r"\b((?:kilo|mega)?(?:hours|cycles|miles)|hrs|km|days|weeks|months|years)\b")
_MEANINGS = {
    "suspended": r"s|ok|right|pm\b.*|no|.*\b(not?|without) (fail|fault|defect).*"
    r"|(run|in service|still|operat|work|susp|cens|surv|prev|plan|sched|overh|opportun).*",
    "failed": r"f|yes|(.*\b)?(fail|break|broke|leak|corr|seiz|trip|burnt).*",
    "left": "left",
    "interval": "interval",
}
_FEWEST_TO_FIT, _MOST_GROUPS = 3, 12


def unit_in(column: Column) -> str | None:
    found = _UNIT.search(header_words(column.header))
    return found[1].replace("hrs", "hours") if found else None


def _for_ages(node: Node, age: Column) -> None:
    settle_numbers(node, age)
    if unit_in(age) is None:
        node.choose(
            f"The unit of {age.header} is not stated. If it is not hours, change the time_unit."
        )


def life_study(export: Export, engineer: Engineer, prices: Export | None = None) -> Part:
    start = best(export.dates, headers.INSTALLED)
    age = None if start else best(export.numbers, headers.AGE) or export.numbers[0]
    part = Part(
        "Lives", "How long do these units last?", (age and (unit_in(age) or "hours")) or "days"
    )
    node = part.node("datasets", "units", kind="life", **export.source)
    status = best([each for each in export.plain if len(each.levels) <= 30], headers.LIFE_STATUS)
    mode, count = best(export.codes, headers.MODE), best(export.numbers, headers.COUNT)
    if not status and mode and _meanings(mode).get("suspended"):
        status = mode
    roles = {"time": age, "upper": best(export.numbers, headers.UPPER), **_dates(export, start)}
    roles |= {
        "status": status,
        "count": count,
        "mode": mode,
        "asset": best(export.names, headers.ASSET),
    }
    node.set(columns=roles)
    part.found += [
        f"A table of lives: {export.name}, with {len(export):,} rows.",
        *map(codes_in, export.codes[:6]),
    ]
    if age:
        _for_ages(node, age)
    named = _name_statuses(node, status, engineer, roles.get("end")) if status else {}
    if start:
        _today(
            node,
            [each for each in roles.values() if each in export.dates],
            engineer,
            bool(named.get("open")),
        )
    if not status and not roles.get("failed") and not roles["upper"]:
        part.notice = "Every life that has ended is taken as a failure."
        node.choose("No column says which units failed, so all that have an end are taken to have.")
    if _plan_by_class(part, export, prices, engineer):
        return part
    weights = np.nan_to_num(rough_numbers(count)) if count else np.ones(len(export))
    failing = ~status.one_of(named.get("suspended", [])) if status else np.ones(len(export), bool)
    _life_steps(
        part, export, float(weights @ failing), [each for each in roles.values() if each], mode
    )
    return part


def _plan_by_class(part: Part, export: Export, prices: Export | None, engineer: Engineer) -> bool:
    """The class is the column whose values the price list has."""
    groups = [each for each in export.names if 1 < len(each.levels) <= len(export) / 2]
    found = (
        PriceList.of(prices, [each])
        for each in (*ranked(groups, headers.CLASS), *groups)
        if each not in export.numbers or best([each], headers.CLASS)
    )
    sheet = next(filter(None, found), None)
    if not (sheet and {"planned", "unplanned"} <= set(sheet.prices) and days_in(part.unit)):
        return False
    sheet.write(part.node("costs", "jobs"))
    part.step("life", "fit", title="Lives", data="units", by=list(sheet.keys), b_lives=[10])
    add_plan(part, engineer).choose(
        "Units that have not failed are taken to be in service, and run to failure today. If "
        "not, give count and current."
    )
    return True


def _dates(export: Export, start: Column | None) -> dict[str, Column | None]:
    rest = [each for each in export.dates if each is not start] if start else []
    failed = best(rest, headers.FAILED_ON)
    return {
        "start": start,
        "end": best([e for e in rest if e is not failed], headers.REMOVED),
        "failed": failed,
    }


def _today(node: Node, dates: Sequence[Column | None], engineer: Engineer, has_cases: bool) -> None:
    columns = list(filter(None, dates))
    settle_dates(node, date_orders(columns, engineer), not has_cases)
    try:
        seconds = np.concatenate([read_dates(each, required=False) for each in columns])
    except StudyError:
        seconds = np.zeros(0)
    if not len(known := seconds[seconds < NO_END]):
        node.choose("On what day were the data taken?", "as_of: 2026-12-01")
    else:
        node.choose(
            "This is the latest date in the table. Were the units without an end still running "
            "later?"
        )
        node.set(as_of=as_date(float(known.max())))


def _meanings(column: Column) -> dict[str, list[str]]:
    codes, header = [code for code, _ in tally(column)], header_words(column.header)
    flags = (
        {"1": "failed", "0": "suspended", "y": "failed", "n": "suspended"}
        if "fail" in header
        else {}
    )
    if "censor" in header:
        flags = dict.fromkeys(("1", "yes", "true"), "suspended") | dict.fromkeys(
            ("0", "no", "false"), "failed"
        )
    found: dict[str, list[str]] = {}
    for code in codes:
        plain = (
            name for name, sign in _MEANINGS.items() if re.fullmatch(sign, code, re.IGNORECASE)
        )
        found.setdefault(flags.get(code.lower()) or next(plain, "open"), []).append(code)
    return found


def _name_statuses(
    node: Node, column: Column, engineer: Engineer, end: Column | None
) -> dict[str, list[str]]:
    named = _meanings(column)
    if end and "" in named.get("open", []) and end.blank[column.blank].all():
        named["open"].remove("")
        named.setdefault("suspended", []).append("")
    if best([column], headers.MODE):  # whatever has a mode has failed
        named["failed"] = [*named.get("failed", []), *named.pop("open", [])]
    unknown, rows = named.pop("open", []), dict(tally(column))
    options = [f"{code or '(blank)'} ({rows[code]:,} rows)" for code in unknown]
    picked = (
        engineer.pick(f"Which of these in {column.header} mean that the unit failed?", options, [])
        if unknown
        else []
    )

    def with_failed(codes: Sequence[str]) -> dict[str, list[str]]:
        rest = [each for each in unknown if each not in codes]
        return named | {
            "failed": [*named.get("failed", []), *codes],
            "suspended": [*named.get("suspended", []), *rest],
        }

    if picked is not None:
        node.set(status=(settled := with_failed([unknown[at] for at in picked])))
        return settled
    node.choose(
        f"The meaning of {', '.join(e or '(blank)' for e in unknown)} in {column.header} is not "
        "plain, so two readings are run. Neither need be right: put the right status in place of "
        "these cases."
    )
    readings = {f"{code} is a failure": [code] for code in unknown}
    if "failed" in named or len(unknown) != 2:
        readings = {"they are failures": unknown, "they are not": []}
    node.set(
        dimension=f"meaning of {column.header}",
        cases={k: {"status": with_failed(v)} for k, v in readings.items()},
    )
    return named | {"open": unknown}


def _life_steps(
    part: Part, export: Export, failures: float, used: Sequence[Column], mode: Column | None
) -> None:
    if failures < _FEWEST_TO_FIT:
        part.choose(
            "steps",
            "The failures are too few to fit a shape. Give one from experience: 1 is by chance, "
            "and 2 to 4 is usual for wear.",
        )
        part.step("life", "weibayes", data="units", shape=2, b_lives=[10])
        part.step("rate", "constant_rate", data="units")
        return
    free = [
        each
        for each in export.plain
        if each not in used and len(each.levels) > 1 and not each.blank.any()
    ]
    groups = [e for e in export.codes if e in free and len(e.levels) <= _MOST_GROUPS][:2]
    conditions = ranked([each for each in export.numbers if each in free], headers.CONDITION)[:3]
    if conditions or groups[1:]:
        part.question = "How long do these units last, and what shortens their lives?"
        forms: dict[Column, object] = {each: {"reference": tally(each)[0][0]} for each in groups}
        forms |= dict.fromkeys(conditions, "linear")
        part.step(
            "effects",
            "regression",
            title="Each effect with the others held equal",
            data="units",
            covariates=forms,
        )
    elif groups:
        part.step("groups", "compare_groups", data="units", groups=groups[0])
    part.step("life", "fit", title="All units together", data="units", b_lives=[10])
    if mode and len(mode.levels) > 1:
        part.step("modes", "competing_modes", data="units")
    part.lines["steps"] += [
        "  # To end in a decision, put in your prices and remove each # below.",
        "  # best_age: {kind: age_replacement, model: life, costs: job}",
        "# costs:",
        "#   job: {planned: 1000, unplanned: 10000}",
    ]


def history_study(export: Export, engineer: Engineer) -> Part:
    age = ranked(export.numbers, headers.AGE)[0]
    status = ranked(export.plain, headers.LIFE_STATUS)[0]
    part = Part(
        "Failure history", "Do failures come more often as time passes?", unit_in(age) or "hours"
    )
    part.found += [f"Ages at failure: {export.name}, with {len(export):,} rows.", codes_in(status)]
    node = part.node("datasets", "history", kind="recurrent", **export.source)
    node.set(
        columns={
            "asset": asset_of(export),
            "time": age,
            "status": status,
            "cost": best(export.numbers, headers.COST),
        }
    )
    _for_ages(node, age)
    node.choose("Is every row but a start or an end a failure?")
    node.set(
        status={
            "failed": [code for code, _ in tally(status) if code.lower() not in ("start", "end")]
        }
    )
    for name, kind in (
        ("trend", "trend_test"),
        ("growth", "crow_amsaa"),
        ("mean", "mean_cumulative"),
    ):
        part.step(name, kind, data="history")
    return part


def counts_study(export: Export, engineer: Engineer) -> Part:
    exposure, demands = (best(export.numbers, each) for each in (headers.EXPOSURE, headers.DEMANDS))
    part = Part(
        "Failure rates",
        "How often does this equipment fail?",
        (exposure and unit_in(exposure)) or "hours",
    )
    part.found.append(f"Counts of failures: {export.name}, with {len(export):,} rows.")
    node = part.node("datasets", "counts", kind="counts", **export.source)
    node.set(
        columns={
            "failures": best(export.numbers, headers.FAILURES),
            "exposure": exposure,
            "demands": demands,
        }
    )
    if exposure is None:
        part.step("chance", "bayes_demand", data="counts", prior={"kind": "jeffreys"})
        return part
    _for_ages(node, exposure)
    if units := best(export.numbers, (r"population|^units$|quantity",)):
        node.choose(
            f"{exposure.header} is taken as the total of all in {units.header}. If it is for "
            "each, multiply it out."
        )
    part.step("overall", "constant_rate", data="counts")
    if names := [
        each for each in export.plain if each not in export.numbers and len(each.levels) > 1
    ]:
        part.step("each", "empirical_bayes", data="counts", groups=names[0])
    return part
