"""What a reader must know first: the findings nearest a decision, and the cautions behind them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reliabstudy.output.run import Run
from reliabstudy.planner.kind import Role
from reliabstudy.planner.node import spoken
from reliabstudy.planner.outcome import CaseOutcome, NodeOutcome
from reliabstudy.report.notation import counted, listed

_MOST_SENTENCES = 9
_SHORT_ANSWER = 4
_MOST_CAUTIONS = 5
_MOST_NAMES = 3
_MOST_WORDINGS = 3


@dataclass(frozen=True)
class Summary:
    steps: Sequence[NodeOutcome]
    answer: Sequence[str]
    cautions: Sequence[str]


def summarise(run: Run) -> Summary:
    chosen = run.plan.study.report.summary
    steps = [run.outcomes[node_id] for node_id in chosen if node_id in run.outcomes]
    steps = steps if chosen else _nearest_a_decision(run)
    met = f"{sum(check.passed for check in run.checks)} of {len(run.checks)}"
    answer = [f"The run meets {met} expected results."] if "expect" in chosen else []
    for step in steps:
        # Findings that are no advice, or that two steps word alike, must say whose they are.
        twins = sum(other.node.kind is step.node.kind for other in steps) > 1
        aside = len(steps) > 1 and step.node.kind.role <= Role.ESTIMATE
        lead = f"{_title(step)}: " if twins or (aside and step.node.envelope.title) else ""
        answer += [lead + sentence for sentence in step.findings]
    nothing = "No step gave a finding. The cautions and the sections that follow say why."
    return Summary(steps, list(dict.fromkeys(answer)) or [nothing], _leading_cautions(run, steps))


def _title(outcome: NodeOutcome) -> str:
    title = outcome.node.envelope.title or spoken(outcome.node.id)
    return title[:1].upper() + title[1:]


def _nearest_a_decision(run: Run) -> list[NodeOutcome]:
    speaking = [each for each in run.outcomes.values() if each.findings]
    speaking.sort(key=lambda each: -each.node.kind.role)
    steps: list[NodeOutcome] = []
    for step in speaking:
        sentences = sum(len(each.findings) for each in (*steps, step))
        minor = step.node.kind.role < min(speaking[0].node.kind.role, Role.RISK)
        if steps and sentences > (_SHORT_ANSWER if minor else _MOST_SENTENCES):
            break
        steps.append(step)
    return steps


def _leading_cautions(run: Run, steps: Sequence[NodeOutcome]) -> list[str]:
    """Missed checks and missing results first, then one line for each code behind the answer."""
    cautions = []
    if missed := [check.address for check in run.checks if not check.passed]:
        cautions.append(
            f"The run misses {counted(len(missed), 'expected result')}: {_some(missed)}."
        )
    for outcome in run.outcomes.values():
        failed = [case for case in outcome.cases if case.status == "not_estimable"]
        if failed:
            reason = failed[0].context.cautions[-1].message
            cautions.append(
                f"{_title(outcome)} is not estimable{_where(failed, outcome)}. {reason}"
            )
    raised: dict[str, list[tuple[str, str]]] = {}
    for node_id in run.plan.upstream([step.node.id for step in steps]):
        outcome = run.outcomes[node_id]
        for code, wordings in _by_code(outcome).items():
            raised.setdefault(code, []).extend(
                (f"{_title(outcome)}{_where(cases, outcome)}", message)
                for message, cases in wordings.items()
                if cases[0].status != "not_estimable"
            )
    for (place, message), *others in filter(None, raised.values()):
        places = list(dict.fromkeys(each for each, _ in others))
        cautions.append(f"{place}: {message}" + f" Likewise: {_some(places)}." * bool(places))
    if len(cautions) > _MOST_CAUTIONS:
        more = counted(len(cautions) - _MOST_CAUTIONS, "further caution")
        return [*cautions[:_MOST_CAUTIONS], f"The report's sections give {more}."]
    return cautions


def node_cautions(outcome: NodeOutcome) -> Iterator[str]:
    """All of a node's cautions, with cases that share one named together."""
    for code, wordings in _by_code(outcome).items():
        shown = list(wordings.items())
        shown = shown if len(shown) <= _MOST_WORDINGS else shown[:1]
        for message, cases in shown:
            status, where = cases[0].status, _where(cases, outcome)
            lead = f"{spoken(status)}{where}" if status != "ok" else where.strip()
            text = f"{lead[:1].upper()}{lead[1:]}: {message}" if lead else message
            rest = (
                sum(map(len, wordings.values())) - len(cases) if len(shown) < len(wordings) else 0
            )
            others = f" A like caution holds for {counted(rest, 'more case')}." if rest else ""
            yield f"{text}{others} [{code}]"


def _by_code(outcome: NodeOutcome) -> dict[str, dict[str, list[CaseOutcome]]]:
    grouped: dict[str, dict[str, list[CaseOutcome]]] = {}
    for case in outcome.cases:
        for caution in case.context.cautions:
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
