"""What running a node gave, case by case."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from reliabstudy.planner.context import Context
from reliabstudy.planner.dimensions import Labels
from reliabstudy.planner.kind import Case
from reliabstudy.planner.node import Node, Variant

Status = Literal["ok", "not_estimable", "skipped", "planned"]


@dataclass(eq=False, slots=True)
class CaseOutcome:
    """One case. It stays `skipped` unless it runs; if it is not ok, its last caution says why."""

    variant: Variant
    dimensions: Labels
    context: Context
    runnable: bool
    status: Status = "skipped"
    values: Any = None


@dataclass(frozen=True)
class NodeOutcome:
    node: Node
    cases: Sequence[CaseOutcome]

    @cached_property
    def ok(self) -> list[Case[Any, Any]]:
        ran = (case for case in self.cases if case.status == "ok")
        return [Case(case.variant.spec, case.context, case.values) for case in ran]

    @cached_property
    def findings(self) -> tuple[str, ...]:
        conclude = self.node.kind.conclude
        return tuple(conclude(self.ok, self.ok[0].context.units)) if conclude and self.ok else ()
