"""A log with the tables that belong to it, found by the keys that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reliabstudy.data.starter import headers
from reliabstudy.data.starter.exports import Shelf
from reliabstudy.data.starter.headers import best, ranked
from reliabstudy.data.starter.profile import Export, is_unique, matches, repeats, share_filled
from reliabstudy.data.starter.sorting import Sort, asset_of
from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.tags import tags_of
from reliabstudy.errors import StudyError

_FEWEST_MATCHES = 0.3


@dataclass(frozen=True)
class Link:
    """Another table, and its columns that hold the log's key."""

    export: Export
    key: list[Column]


@dataclass
class Site:
    """`log` has its joins made. `said` tells how each table was tied in."""

    log: Export
    used: list[Export]
    said: list[str] = field(default_factory=list)
    asset: list[Column] = field(default_factory=list)
    register: Link | None = None
    meters: Link | None = None
    prices: Export | None = None


def find_site(exports: dict[Export, Sort], shelf: Shelf) -> Site | None:
    """The longest log leads: a list of orders has the planned work that notifications lack."""
    if not (logs := [each for each, sort in exports.items() if sort == "log"]):
        return None
    site = Site(log := max(logs, key=len), [log])
    for other in (
        each for each, sort in exports.items() if sort in ("log", "list") and each is not log
    ):
        _join(site, other, shelf)
    lists = [e for e, sort in exports.items() if sort in ("list", "lives") and e not in site.used]
    _find_assets(site, lists)
    readings = (link_to(site.asset, e) for e, sort in exports.items() if sort == "meters")
    site.meters = next(filter(None, readings), None)
    site.prices = next((each for each, sort in exports.items() if sort == "prices"), None)
    for role, link in (("The register", site.register), ("Meter readings", site.meters)):
        if link:
            site.used.append(link.export)
            site.said.append(f"{role}: {link.export.name}. {_matched(site.asset, link)}")
    return site


def _matched(ours: Sequence[Column], link: Link) -> str:
    key = " with ".join(each.header for each in link.key)
    return f"Its {key} matches {matches(ours, link.key):,} of the {len(ours[0]):,} rows."


def _with_site(column: Column, export: Export) -> list[Column]:
    """In Maximo, a number means something only within its site."""
    site = best(export.plain, headers.SITE)
    return [site, column] if site and len(site.levels) > 1 else [column]


def link_to(
    ours: Sequence[Column], other: Export, among: Sequence[Column] | None = None
) -> Link | None:
    """The other table's column in which most of our keys are found."""
    keys = (
        _with_site(each, other)[-len(ours) :] for each in (other.names if among is None else among)
    )
    counts = [(matches(ours, key), key) for key in keys if len(key) == len(ours)]
    count, key = max(counts, key=lambda each: each[0], default=(0, []))
    enough = count >= max(
        _FEWEST_MATCHES * min(len(other), share_filled(ours[-1]) * len(ours[-1])), 1
    )
    return Link(other, key) if enough else None


def _join(site: Site, other: Export, shelf: Shelf, signs: headers.Signs = headers.ORDER) -> None:
    log = site.log
    keys = ranked(log.names, signs) or [
        e for e in log.names if is_unique(e) and e not in log.numbers
    ]
    for ours in (_with_site(each, log) for each in keys):
        theirs = ranked(other.names, signs) or [
            e for e in other.names if e.header == ours[-1].header
        ]
        if not (link := link_to(ours, other, theirs)):
            continue
        pairs = {a.header: b.header for a, b in zip(ours, link.key, strict=True)}
        join = {
            **other.source,
            "key": pairs if list(pairs) != list(pairs.values()) else list(pairs),
        }
        cost, joins = best(other.numbers, headers.COST), log.source.get("join", [])
        for tried in (join, *([{**join, "sum": cost.header}] if cost else [])):
            try:
                site.log = shelf.read({**log.source, "join": [*joins, tried]}, log.name)  # type: ignore[misc]
            except StudyError as error:
                fault = error.problems[0].message
                continue
            lost = len(other) - matches(link.key, ours)
            site.used.append(other)
            site.said.append(
                f"Joined to it: {other.name}. {_matched(ours, link)}"
                + f" {lost:,} of its own {len(other):,} rows find no partner, and are not used."
                * bool(lost)
            )
            return
        site.said.append(f"{other.name} shares its key, but could not be joined: {fault}")
        return


def with_details(chief: Export, others: Sequence[Export], shelf: Shelf) -> Site:
    """A survey or a life table, joined to any lists that have a row for each of its assets."""
    site = Site(chief, [chief])
    for other in others:
        _join(site, other, shelf, headers.POINT)
    return site


def _find_assets(site: Site, lists: Sequence[Export]) -> None:
    """A register confirms the column of assets, or reveals it where no header does."""
    log = site.log
    named = [each for each in ranked(log.names, headers.ASSET) if share_filled(each) > 0.5]
    others = [] if named else [e for e in log.names if repeats(e) and e not in log.texts]
    site.asset = _with_site(first, log) if (first := next(iter(named), asset_of(log))) else []
    if len(crossed := ranked(named, headers.ASSET[2:3])[:2]) > 1 and first in crossed:
        # Each unit has its own pump 2A, unless the one column already settles the other.
        pairs = len(tags_of(crossed).levels)
        site.asset = (
            crossed
            if pairs > max(len(each.levels) for each in crossed)
            else [max(crossed, key=lambda e: len(e.levels))]
        )
    for ours in (_with_site(each, log) for each in (*named, *others)):
        links = (
            link_to(ours, each, [c for c in each.names if len(c.levels) > 0.4 * len(each)])
            for each in lists
        )
        if link := max(filter(None, links), key=lambda each: matches(ours, each.key), default=None):
            site.asset, site.register = ours, link
            return
