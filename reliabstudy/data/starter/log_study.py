"""From a log to as much as it can support: bad actors, lives, and a plan with its backtest."""

import datetime
from collections import Counter
from collections.abc import Sequence

import numpy as np

from reliabstudy.data.starter import headers, meanings
from reliabstudy.data.starter.headers import ranked
from reliabstudy.data.starter.log_dataset import Logged, add_dataset, event_time
from reliabstudy.data.starter.meanings import Rule
from reliabstudy.data.starter.planning import PriceList, add_plan
from reliabstudy.data.starter.profile import tally
from reliabstudy.data.starter.site import Site
from reliabstudy.data.starter.table_studies import unit_in
from reliabstudy.data.starter.writing import Engineer, Part, codes_in, one_or_list, written
from reliabstudy.data.tables.attributes import per_asset
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.tags import tags_of

_YEAR, _YEARS_TO_BACKTEST = datetime.timedelta(365), 3
_CODE_COLUMNS, _WORDS = 8, 20
_COMMON_WORDS = frozenset({"with", "from", "that", "this", "will", "have", "when", "been"})


def log_study(site: Site, engineer: Engineer) -> Part | None:
    log, time = site.log, event_time(site.log)
    if time is None or not site.asset:
        return None
    dated = time in log.dates
    unit = "hours" if site.meters else "days" if dated else unit_in(time) or "hours"
    part = Part("Failures", "Which equipment fails most, and how long does it last?", unit)
    part.used += site.used
    columns = meanings.coded(log, site.asset)
    part.found += [f"The log: {log.name}, with {len(log):,} rows.", *site.said]
    part.found += [*map(codes_in, columns[:_CODE_COLUMNS]), *map(_words_in, log.texts[:1])]
    logged = add_dataset(part, site, time, engineer)
    if (failure := meanings.failures(columns, engineer)) is None:
        _count_all_rows(part, site, logged)
        return part
    planned = meanings.renewals(log, columns, failure, logged.cost, engineer)
    mode = _mode(columns, failure, planned)
    _define(part, site, failure, planned, mode)
    group, whole = _class(site), "all_faults" if mode else "faults"
    part.step("rate", "constant_rate", title="Failure rate", data=whole)
    part.step(
        "worst", "bad_actors", title="The worst assets", data=whole, rank_by=logged.cost and "cost"
    )
    part.step("trend", "trend_test", data=whole)
    part.step("life", "fit", title="Lives", data="faults", by=group, b_lives=[10])
    if _price(part, site, logged, planned, [each for each in (group, mode) if each], engineer):
        first, last = logged.window or (datetime.date.min,) * 2
        add_plan(
            part, engineer, last - _YEAR if last - first >= _YEARS_TO_BACKTEST * _YEAR else None
        )
    return part


def _words_in(text: Column) -> str:
    rows = (
        text.cells.str.to_lowercase().str.extract_all(r"\p{L}{4,}").list.unique(maintain_order=True)
    )
    words = Counter(word for row in rows.to_list() for word in row if word not in _COMMON_WORDS)
    return (
        f"Words in {text.header}: {', '.join(f'{w} {n:,}' for w, n in words.most_common(_WORDS))}."
    )


def _common(site: Site) -> dict[str, object]:
    return {"exclude": meanings.void_rows(site.log), "duplicates": "exclude"}


def _count_all_rows(part: Part, site: Site, logged: Logged) -> None:
    part.question = "Which equipment has the most entries in the log?"
    part.notice = "Failures could not be told from other rows, so every row counts as one."
    node = part.node("definitions", "entries", data="orders")
    examples = [
        f"failure: {written({each: {'contains': ['leak', 'broken']}})}"
        for each in site.log.texts[:1]
    ]
    node.choose(
        "No code plainly means a failure, so every row counts. Say which rows are failures, and "
        "then which renew.",
        "failure: {COLUMN: [CODE, CODE]}",
        *examples,
    )
    node.set(
        failure={site.asset[-1]: {"not": ""}}, renewal="none", first_life="drop", **_common(site)
    )
    part.step(
        "worst",
        "bad_actors",
        title="The assets with the most entries",
        data="entries",
        rank_by=logged.cost and "cost",
    )
    part.lines["steps"].append(
        "  # life: {kind: fit, data: entries}  # once failure and renewal are settled"
    )


def _mode(columns: Sequence[Column], failure: Rule, planned: Rule | None) -> Column | None:
    """A column that most failures fill in, in more ways than one."""
    for column in ranked(columns, headers.MODE):
        own = column.take(np.flatnonzero(failure.rows))
        taken = column is failure.column or (planned and column is planned.column)
        if (
            not taken
            and np.mean(own.blank) < 0.5
            and len([code for code, _ in tally(own) if code]) > 1
        ):
            return column
    return None


def _define(
    part: Part, site: Site, failure: Rule, planned: Rule | None, mode: Column | None
) -> None:
    node = part.node("definitions", "faults", data="orders")
    if failure.doubt:
        node.choose(f"Are these {failure.rows.sum():,} rows the failures? {failure.doubt}")
    node.set(failure=failure.match)
    if mode:
        node.note("Each failure mode has a life of its own.").set(by=mode)
    if mode and planned and (bare := int(np.sum(planned.rows & mode.blank & ~failure.rows))):
        rules = meanings.parts_named(site.log, planned, failure, mode)
        node.choose(
            f"{bare:,} planned orders have no {mode.header}. "
            + "Those whose text names a mode are given it. " * bool(rules)
            + ("The others" if rules else "They")
            + " renew every part, which is right only for an overhaul. Use reclassify to give each "
            "its part."
        )
        node.listing("reclassify", rules)
    if planned is None or planned.doubt:
        found = planned.doubt if planned else "No planned work could be seen to do so."
        node.choose(
            f"What makes a part as good as new? The repair of a failure is taken to. {found}"
        )
    node.set(renewal=["failure", planned.match] if planned else "failure")
    node.note(
        "A part that is older than the log is left out until it is renewed. Or: new, "
        "since_installed."
    )
    node.set(first_life="drop", **_common(site))
    node.note(
        f"To count orders within a short time as one event, in {part.unit}:", "merge_within: 1"
    )
    if mode:
        whole = part.node("definitions", "all_faults", data="orders", failure=failure.match)
        whole.note("Only for counts and costs, so ages play no part.")
        whole.set(renewal="none", first_life="new", **_common(site))


def _class(site: Site) -> Column | None:
    """From the register, or else a column of the log that stays with each asset."""
    if site.register:
        return next(
            (e for e in ranked(site.register.export.codes, headers.CLASS) if len(e.levels) > 1),
            None,
        )
    named = [each for each in ranked(site.log.codes, headers.CLASS) if len(each.levels) > 1]
    constant = per_asset(named, tags_of(site.asset).categories()).columns
    return next((each for each in named if each.header in constant), None)


def _price(
    part: Part,
    site: Site,
    logged: Logged,
    planned: Rule | None,
    by: Sequence[Column],
    engineer: Engineer,
) -> bool:
    """Whether both a failure and a planned replacement have a price."""
    sheet = PriceList.of(site.prices, by)
    roles = sheet.prices if sheet else {}
    lacking = {
        "unplanned": "What does a failure cost, in all?" * (not logged.cost),
        "planned": "What does a planned replacement cost?" * (not (logged.cost and planned)),
    }
    stated = {
        key: engineer.amount(asked) for key, asked in lacking.items() if asked and key not in roles
    }
    if None in stated.values():
        part.choose(
            "steps",
            "The exports give no price for "
            f"{'a failure' if stated.get('unplanned', 0) is None else 'planned work'}, so there "
            "is no plan. For one, put in your prices and remove each #.",
            "by_age: {kind: age_replacement, model: life, costs: jobs}",
            "plan: {kind: plan, tasks: [by_age]}",
        )
        part.lines["steps"] += ["# costs:", "#   jobs: {planned: 1000, unplanned: 10000}"]
        return False
    node = part.node("costs", "jobs", data=logged.cost and "faults")
    if sheet:
        sheet.write(node)
    node.set(by=one_or_list(by) if logged.cost and not sheet else None, **stated)
    if not stated and not sheet:
        node.choose(
            "Orders leave out lost production, which often outweighs them. Add it:",
            "downtime_cost: 1000",
            "unplanned_downtime: 8",
            "downtime_unit: hours",
        )
    return True
