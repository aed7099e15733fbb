"""The chapters of a report: the author's own, the rest of the nodes, the checks and the methods."""

import re
from collections.abc import Iterator, Sequence

from reliabstudy.output.cautions import node_cautions
from reliabstudy.output.checks import present_checks
from reliabstudy.output.run import Run
from reliabstudy.planner.kind import Role
from reliabstudy.planner.outcome import NodeOutcome
from reliabstudy.report.blocks import Block, Formula, Text
from reliabstudy.report.document import Heading, Part
from reliabstudy.report.notation import listed

_PARAGRAPH_BREAK = re.compile(r"\n\s*\n|\n(?=\s*- )")
_MOST_TABLES_NAMED = 2


def chapters(run: Run) -> Iterator[Part]:
    sections = run.plan.study.report.sections
    shown = {node_id for section in sections for node_id in section.show}
    rest = [outcome for node_id, outcome in run.outcomes.items() if node_id not in shown]
    inputs = [each for each in rest if each.node.section != "steps"]
    steps = [each for each in rest if each.node.section == "steps"]
    estimates = [each for each in steps if each.node.kind.role <= Role.ESTIMATE]
    decisions = [each for each in steps if each.node.kind.role > Role.ESTIMATE]

    yield from _chapter(run, "Data and assumptions", inputs)
    for section, text in zip(sections, run.prose(), strict=True):
        yield Heading(section.heading)
        yield from _paragraphs(text)
        for node_id in section.show:
            yield from _node_section(run, run.outcomes[node_id])
    if sections:
        yield from _chapter(run, "Further results", steps)
    else:
        yield from _chapter(run, "Estimates", estimates)
        yield from _chapter(run, "Risks and decisions", decisions)
    if run.checks:
        yield Heading("Checks")
        yield from present_checks(run.plan, run.checks)
    yield from _methods(run)


def _chapter(run: Run, heading: str, outcomes: Sequence[NodeOutcome]) -> Iterator[Part]:
    if outcomes:
        yield Heading(heading)
    for outcome in outcomes:
        yield from _node_section(run, outcome)


def _paragraphs(text: str) -> Iterator[Block]:
    for paragraph in filter(None, map(str.strip, _PARAGRAPH_BREAK.split(text))):
        bullet = paragraph.startswith("- ")
        yield Text(paragraph.removeprefix("- "), "bullet" if bullet else "body")


def _node_section(run: Run, outcome: NodeOutcome) -> Iterator[Part]:
    node = outcome.node
    yield Heading(node.heading, level=2)
    paths = [table.path for table in run.tables if table.node_id == node.id]
    files = listed(paths) if len(paths) <= _MOST_TABLES_NAMED else f"tables/{node.id}.*"
    inputs = f", from {listed(node.needs())}" if node.needs() else ""
    yield Text(f"In the study: {node.id} ({node.kind_name}){inputs}. In full: {files}.", "note")
    several = len(outcome.findings) > 1
    yield from (Text(each, "bullet" if several else "body") for each in outcome.findings)
    yield from (Text(caution, "caution") for caution in node_cautions(outcome))
    yield from outcome.blocks()


def _methods(run: Run) -> Iterator[Part]:
    nodes = [outcome.node for outcome in run.outcomes.values()]
    kinds = {node.kind_name: node.kind for node in nodes if node.kind.method}
    if kinds:
        yield Heading("Methods")
    for name, kind in kinds.items():
        if method := kind.method:
            yield Heading(f"{kind.title} ({name})", level=2)
            yield from _paragraphs(method.text)
            yield from map(Formula, method.formulas)
            if method.assumptions:
                yield Text("Assumptions and limits:")
                yield from (Text(assumption, "bullet") for assumption in method.assumptions)
            yield from (Text(f"Source: {source}", "note") for source in method.sources)
