"""A first study for some exports: as much as they can support, with the open choices marked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from reliabstudy.data.starter.exports import Shelf
from reliabstudy.data.starter.log_study import log_study
from reliabstudy.data.starter.profile import Export
from reliabstudy.data.starter.site import find_site, with_details
from reliabstudy.data.starter.sorting import Sort, sort_of
from reliabstudy.data.starter.survey_study import survey_study
from reliabstudy.data.starter.table_studies import counts_study, history_study, life_study
from reliabstudy.data.starter.writing import SECTIONS, Engineer, Nobody, Part, comment, written
from reliabstudy.errors import Problem, StudyError

_WHY_UNUSED: Mapping[Sort, str] = {
    "log": "it looks like another log, or one without equipment or times. Run init on it alone.",
    "meters": "it looks like meter readings, but no log has its assets.",
    "prices": (
        "it looks like a price list, but lacks the classes, or a planned or an unplanned price."
    ),
    "list": (
        "it shares no key with a log, and no header was known as an age, a reading or a date of "
        "service."
    ),
}


@dataclass(frozen=True)
class Draft:
    """`found` and `open_choices` are sentences for the terminal. The text has them too."""

    text: str
    found: Sequence[str]
    open_choices: Sequence[str]


def draft_study(paths: Sequence[Path], home: Path, engineer: Engineer | None = None) -> Draft:
    """For a study that will be saved in the folder `home`. It has one subject: a log, if any."""
    shelf, engineer = Shelf(home), engineer or Nobody()
    exports = {each: sort_of(each) for each in shelf.exports(paths)}
    site = find_site(exports, shelf)
    part = log_study(site, engineer) if site else None
    prices = next((each for each, sort in exports.items() if sort == "prices"), None)
    studies: Mapping[Sort, Callable[[Export, Engineer], Part]] = {
        "lives": partial(life_study, prices=prices),
        "survey": survey_study,
        "history": history_study,
        "counts": counts_study,
    }
    if part is None and (own := [each for each, sort in exports.items() if sort in studies]):
        chief = max(own, key=len)
        joined = with_details(chief, [e for e, sort in exports.items() if sort == "list"], shelf)
        part = studies[exports[chief]](joined.log, engineer)
        part.used += joined.used
        part.found += joined.said
    used = part.used if part else []
    unused = [*shelf.skipped, *_unused(exports, used)]
    if part is None:
        mend = (
            "Rename the columns (as Equipment, Date, Hours, Installed, Removed), or start from a "
            "how-to in the manual."
        )
        raise StudyError(*map(Problem, [*unused, mend]))
    part.found += [f"Not used: {each}" for each in unused]
    currency = next(filter(None, (each.currency for each in used)), None)
    name = paths[0].resolve().stem if len(paths) == 1 else "these exports"
    return Draft("\n".join(_lines(part, name, currency)) + "\n", part.found, part.open_choices)


def _unused(exports: Mapping[Export, Sort], used: Sequence[Export]) -> Iterator[str]:
    for export, sort in exports.items():
        if export not in used:
            why = _WHY_UNUSED.get(sort, "it needs a study of its own. Run init on it alone.")
            yield f"{export.name}: {why} Its columns: {', '.join(export.table.headers[:12])}."


def _lines(part: Part, name: str, currency: str | None) -> Iterator[str]:
    yield "# A draft. Settle each line marked CHOOSE, and then remove the notice."
    yield from (line for each in part.found for line in comment(each))
    yield from ("", "format: 1", f"title: {written(f'{part.subject}: {name}')}")
    yield from (f"question: {written(part.question)}", f"time_unit: {part.unit}")
    yield (
        f"currency: {currency}" if currency else "# currency: USD  # CHOOSE: the exports name none."
    )
    notice = f"Draft. Its choices have not been confirmed. {part.notice}".strip()
    yield from ("report:", f"  notice: {written(notice)}")
    for section in SECTIONS:
        if lines := part.lines[section]:
            yield ""
            yield f"{section}:"
            yield from lines
