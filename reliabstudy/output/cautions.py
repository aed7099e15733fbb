"""The cautions of a run in words: all beside their nodes, and the chief ones on page one."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from reliabstudy.output.run import Run
from reliabstudy.planner.outcome import CaseOutcome, NodeOutcome
from reliabstudy.report.notation import capital, counted, listed, spoken
from reliabstudy.study.study import SECTIONS

_MOST_ON_PAGE_ONE = 6
_ALWAYS_ROOM_FOR = 3
_MOST_NAMES = 3
_MOST_WORDINGS = 3
_MANY_CASES = 4

_ByCode = dict[str, dict[str, list[CaseOutcome]]]
"""The cases that have each wording of each code."""


def leading_cautions(run: Run, steps: Sequence[NodeOutcome]) -> list[str]:
    """Missed checks and missing results first, then the cautions behind these steps."""
    cautions = [each.message for each in run.plan.source.slips if each.path[0] not in SECTIONS]
    if missed := [check.address for check in run.checks if not check.passed]:
        cautions.append(
            f"The run misses {counted(len(missed), 'expected result')}: {_some(missed)}."
        )
    expect = run.plan.study.expect
    for node_id, outcome in run.outcomes.items():
        failed = [case for case in outcome.cases if case.status == "not_estimable"]
        foreseen = expect.get(f"{node_id}.status")
        if failed and not (foreseen and foreseen.value == "not_estimable"):
            reason = failed[0].context.cautions[-1].message
            cautions.append(
                f"{outcome.node.heading}{_where(failed, outcome)}: no estimate. {reason}"
            )
    lines = _lines(_behind(run, steps))
    leading = [line for line, leads in lines if leads]
    rest = [line for line, leads in lines if not leads]
    room = max(_MOST_ON_PAGE_ONE - len(leading), _ALWAYS_ROOM_FOR)
    first, rest = cautions[:room], cautions[room:] + rest
    shown, left_out = [*first, *leading, *rest[: room - len(first)]], rest[room - len(first) :]
    if left_out:
        shown.append(f"The report's sections give {counted(len(left_out), 'further caution')}.")
    return shown


def _behind(run: Run, steps: Sequence[NodeOutcome]) -> Iterator[tuple[NodeOutcome, _ByCode]]:
    """The doubts that other steps cast on a model used here, then the cautions of all used."""
    used = run.plan.upstream([step.node.id for step in steps])
    models = {node_id for node_id in used if run.plan.nodes[node_id].section == "steps"}
    for node_id, outcome in run.outcomes.items():
        if node_id not in used and not models.isdisjoint(outcome.node.needs()):
            yield outcome, _by_code(outcome, on_input=True)
    yield from ((run.outcomes[node_id], _by_code(run.outcomes[node_id])) for node_id in used)


def _lines(raised: Iterable[tuple[NodeOutcome, _ByCode]]) -> list[tuple[str, bool]]:
    """A line for each node's first wording of a code, and whether it leads. Repeats come last."""
    leading = set()
    places: dict[str, dict[str, list[str]]] = {}
    for outcome, codes in raised:
        for code, wordings in codes.items():
            (message, cases), *others = wordings.items()
            place = f"{outcome.node.heading}{_where(cases, outcome)}"
            place += ", and like cautions there" if others else ""
            if any(each.leading for each in cases[0].context.cautions if each.code == code):
                leading.add(code)
            if cases[0].status == "skipped":
                message = f"A step is skipped. {message}"
            if cases[0].status != "not_estimable":
                places.setdefault(code, {}).setdefault(message, []).append(place)
    lines = [
        (
            rank,
            f"{message} See: {'; '.join(named[:_MOST_NAMES])}.",
            code in leading and rank < _MOST_WORDINGS,
        )
        for code, wordings in places.items()
        for rank, (message, named) in enumerate(wordings.items())
    ]
    return [(line, leads) for _, line, leads in sorted(lines, key=lambda ranked: ranked[0])]


def node_cautions(outcome: NodeOutcome) -> Iterator[str]:
    """All of a node's cautions, with cases that share one named together."""
    most = 1 if len(outcome.cases) > _MANY_CASES else _MOST_WORDINGS
    for code, wordings in _by_code(outcome).items():
        shown = list(wordings.items())[: None if len(wordings) <= most else 1]
        rest = dict.fromkeys(chain.from_iterable(list(wordings.values())[len(shown) :]))
        for message, cases in shown:
            status, where = cases[0].status, _where(cases, outcome)
            lead = f"{spoken(status)}{where}" if status != "ok" else where.strip()
            text = f"{capital(lead)}: {message}" if lead else message
            named = set(cases)
            if others := [case for case in rest if case not in named]:
                text += f" A like caution holds{_where(others, outcome)}."
            yield f"{text} [{code}]"


def _by_code(outcome: NodeOutcome, on_input: bool = False) -> _ByCode:
    grouped: _ByCode = {}
    for case in outcome.cases:
        for caution in case.context.cautions:
            if caution.on_input or not on_input:
                grouped.setdefault(caution.code, {}).setdefault(caution.message, []).append(case)
    return grouped


def _where(cases: Sequence[CaseOutcome], outcome: NodeOutcome) -> str:
    if len(cases) == len(outcome.cases):
        return ""
    names = [case.context.name for case in cases]
    return f" for {_some([f'({name})' if ',' in name and names[1:] else name for name in names])}"


def _some(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMES:
        return listed(names)
    return listed([*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} more"])
