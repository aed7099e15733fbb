"""The results that a release gave wrongly, and why a later one gives others."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from reliabstudy.planner.plan import Plan
from reliabstudy.planner.values import Json
from reliabstudy.study.address import Address


@dataclass(frozen=True)
class Correction:
    """From `release` on, these `results` differ, each given as a pattern of kind.path.

    Where there are `signs`, that is so only for a node that has, or rests on one that has, one of
    these cautions. A pattern of kind.* takes in the later nodes that rest on that one.
    """

    release: str
    results: Sequence[str]
    reason: str
    signs: Sequence[str] = ()


CORRECTIONS = (
    Correction(
        "1.1.0",
        ["availability.*", "bad_actors.*"],
        "Stops of one asset that overlap were added up. They count once.",
        ["overlapping_stops"],
    ),
    Correction(
        "1.1.0",
        ["life.*", "counts.*", "recurrent.*", "events.*"],
        "Rows of totals were counted as data.",
        ["summary_rows"],
    ),
    Correction(
        "1.1.0",
        ["definition.*"],
        "A failure at age zero was left out of the life data.",
        ["failure_at_zero"],
    ),
    Correction(
        "1.1.0",
        ["events.*"],
        "A `where` on the assets left their time in the register's exposure.",
        ["assets_left_out"],
    ),
    Correction(
        "1.1.0",
        ["age_replacement.recommendation", "block_replacement.recommendation"],
        "Replacement was advised where the data did not show that it pays.",
        ["advice_in_doubt"],
    ),
    Correction(
        "1.1.0",
        [
            f"{kind}.*"
            for kind in ("age_replacement", "block_replacement", "spares", "availability", "system")
        ],
        "A failure was taken to renew the unit, though its definition said otherwise.",
        ["minimal_repair"],
    ),
    Correction(
        "1.1.0",
        ["inspection.*"],
        "A test of a redundant system was taken to miss its failed units.",
        ["redundancy_restored"],
    ),
    Correction(
        "1.1.0",
        ["decision.flips*"],
        "A flip kept the times fixed, though another price or weight calls for other times.",
    ),
    Correction(
        "1.1.0",
        ["forecast.agreement_p_value"],
        "The failures seen were tested against a model that had been fitted to them.",
    ),
    Correction(
        "1.1.0",
        [
            "bad_actors.ranking.*.p_value",
            "bad_actors.ranking.*.beyond_chance",
            "compare_groups.*.p_value",
        ],
        "The tests found differences among identical assets or groups too often.",
    ),
    Correction(
        "1.1.0",
        ["crow_amsaa.next_failure"],
        "Retired assets were counted towards the next failure.",
    ),
    Correction(
        "1.1.0",
        ["*.lower", "*.upper"],
        "Bounds were too narrow for means, after late entry, for unlike assets, and where one fit "
        "served several parts of a system.",
    ),
    Correction(
        "1.1.0",
        ["*_replacement.probability_*", "spares.stock_with_uncertainty"],
        "Each step drew the parameters anew. All steps now share the draws of a fit.",
    ),
    Correction("1.1.0", ["*.warnings"], "Cautions were missing, or rested on the tests above."),
)


def correction_of(address: str, written_by: str, plan: Plan, nodes: Json) -> Correction | None:
    """What explains a result that differs from release `written_by`'s. `nodes` are today's."""
    own = Address.parse(address)
    if own.node not in plan.nodes:
        return None
    for correction in CORRECTIONS:
        if _in_order(written_by) < _in_order(correction.release):
            for node_id in plan.upstream([own.node]):
                kind = plan.nodes[node_id].kind_name
                path = f"{kind}.{own.path if node_id == own.node else ''}"
                signs = set(_codes(plan.upstream([node_id]), nodes))
                if any(fnmatchcase(path, each) for each in correction.results) and (
                    not correction.signs or not signs.isdisjoint(correction.signs)
                ):
                    return correction
    return None


def _codes(node_ids: Sequence[str], nodes: Json) -> Iterator[str]:
    cases = (case for node_id in node_ids for case in nodes[node_id]["cases"])
    return (warning["code"] for case in cases for warning in case["warnings"])


def _in_order(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"[0-9]{1,9}", version)[:3]]
