"""Recomputes a report from its own attachments, in memory, and compares numbers and pages."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from reliabstudy.audit.appendix import WHAT_VERIFYING_PROVES
from reliabstudy.audit.archive import Archive, open_report
from reliabstudy.audit.changes import by_address, changes, leaves
from reliabstudy.audit.manifest import (
    library_versions,
    plug_in_versions,
    recorded_origin,
)
from reliabstudy.audit.pages import page_faults, signed_pages
from reliabstudy.audit.record import RESULTS, STUDY, Record, compute
from reliabstudy.errors import Problem, StudyError
from reliabstudy.planner.plan import make_plan
from reliabstudy.planner.values import Json
from reliabstudy.study.files import Files, among_recorded, public_name, read_named_file, sha256
from reliabstudy.study.source import read_source

SAME_SOFTWARE_TOLERANCE = 1e-7
"""Processors round differently, and an optimum keeps only about half of a number's digits."""

OTHER_SOFTWARE_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Verdict:
    """What was found altered, and what the reader should know about the comparison."""

    faults: tuple[str, ...]
    notes: tuple[str, ...] = ()

    @property
    def consistent(self) -> bool:
        return not self.faults


def verify(
    report: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()
) -> Verdict:
    """Check a report against itself. `inputs` are copies of the files that it withholds."""
    archive = open_report(Path(report))
    if altered := archive.altered():
        return Verdict(tuple(altered))
    manifest, text = archive.data["manifest"], archive.attachments[STUDY]
    plan = make_plan(read_source(text, manifest["study"]["name"]))
    supplied = {sha256(content): content for content in map(read_named_file, map(Path, inputs))}
    files = _attached_files(archive, supplied)
    origin = recorded_origin(manifest)
    record = Record(compute(plan, files), text, files, origin)

    here = library_versions() | plug_in_versions(plan)
    others = changes({**origin.versions, **origin.plug_ins}, here, 0)
    tolerance = OTHER_SOFTWARE_TOLERANCE if others else SAME_SOFTWARE_TOLERANCE
    notes = [f"Numbers were compared within a relative {tolerance:g}."]
    if others:
        named = ", ".join(f"{each.what} {each.old} (here {each.new})" for each in others)
        notes.append(
            f"The report was made with other software: {named}. The pages' text was compared, but "
            "not their drawing. Install those versions to compare that too."
        )
    pdf = record.report()[0]
    if pdf == archive.content:
        return Verdict(
            (),
            ("The recomputed PDF is the same, byte for byte.", *notes[1:], WHAT_VERIFYING_PROVES),
        )
    faults = [
        *_result_faults(archive.data, record.data, tolerance),
        *_attachment_faults(archive.attachments, record.attachments[0]),
        *page_faults(archive.content, pdf, archive.name, drawing=not others),
    ]
    for page in signed_pages(archive.content, archive.name):
        notes.append(f"Page {page} has a signature field. Check it, and what it covers, by eye.")
    return Verdict(tuple(faults), (*notes, WHAT_VERIFYING_PROVES))


def _attached_files(archive: Archive, supplied: Mapping[str, bytes]) -> Files:
    inputs = list(archive.files())[1:]
    found = [supplied.get(digest) if content is None else content for _, digest, content in inputs]
    lacking = [
        Problem(f"{name} is not attached. Give an unchanged copy with --input.", archive.name)
        for (name, _, _), content in zip(inputs, found, strict=True)
        if content is None
    ]
    if lacking:
        raise StudyError(*lacking)
    # Files are first read in the manifest's order, which tells apart two of one name.
    waiting = [(name, content or b"") for (name, _, _), content in zip(inputs, found, strict=True)]

    def fetch(path: str) -> bytes:
        for index, (name, _) in enumerate(waiting):
            if name == public_name(path):
                return waiting.pop(index)[1]
        raise OSError("the report's manifest does not list it.")

    return Files(fetch, partial(among_recorded, [name for name, _, _ in inputs]))


def _result_faults(attached: Json, recomputed: Json, tolerance: float) -> Iterator[str]:
    found = changes(by_address(attached["results"]), by_address(recomputed["results"]), tolerance)
    everything = (dict(leaves(each, "")) for each in (attached, recomputed))
    for change in found or changes(next(everything), next(everything), tolerance):
        old, new = change.sides()
        yield f"{RESULTS} has {change.what.lstrip('.')} = {old}, but recomputing gives {new}."


def _attachment_faults(attached: Mapping[str, bytes], due: Mapping[str, bytes]) -> Iterator[str]:
    for name in sorted({*attached, *due} - {RESULTS}):
        if name not in due:
            yield f"The attachment {name} was added."
        elif attached.get(name) != due[name]:
            yield f"The attachment {name} was {'altered' if name in attached else 'removed'}."
