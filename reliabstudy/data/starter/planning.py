"""The price list and the plan of a drafted study."""

import datetime
from collections.abc import Sequence

from reliabstudy.data.starter import headers
from reliabstudy.data.starter.headers import ranked
from reliabstudy.data.starter.profile import Export
from reliabstudy.data.starter.writing import Engineer, Node, Part
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.unused import header_words


def price_list(
    sheet: Export | None, by: Sequence[Column]
) -> tuple[Export | None, dict[str, Column]]:
    """Only one whose rows are for our classes."""
    if sheet is None or not (len(sheet) == 1 or any(sheet.table.find(each.header) for each in by)):
        return None, {}
    prices = ranked(sheet.numbers, headers.PRICE)
    words = (header_words(each.header).removesuffix(" price") for each in prices)
    keys = (
        each if each.startswith("downtime") else each.removesuffix("cost").strip() for each in words
    )
    return sheet, {key.replace(" ", "_"): each for key, each in zip(keys, prices, strict=True)}


def read_prices(node: Node, sheet: Export, roles: dict[str, Column]) -> None:
    node.part.found.append(f"Prices: {sheet.name}.")
    node.part.used.append(sheet)
    node.set(
        **sheet.source, columns={key: each for key, each in roles.items() if each.header != key}
    )
    if any(key.endswith("downtime") for key in roles):
        node.choose("Are the outages in hours, and is their cost for an hour?")
        node.set(downtime_unit="hours")


def add_plan(part: Part, engineer: Engineer, cut_off: datetime.date | None = None) -> Node:
    """From the steps `life` and `jobs`."""
    part.subject = "Maintenance plan"
    part.question = "What should be done for each class of equipment, and what will it cost?"
    part.step(
        "by_age", "age_replacement", title="Each class on its own", model="life", costs="jobs"
    )
    node = part.node("steps", "plan", kind="plan", tasks=["by_age"])
    if cut_off:
        node.note("The plan's models are tried on the log's last year.").set(backtest=cut_off)
    if budget := engineer.amount("What is the yearly budget for planned work?"):
        return node.set(budget=budget)
    return node.note("To keep planned work within a yearly budget:", "budget: 100000")
