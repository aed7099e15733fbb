"""The results of a run, as results.json holds them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reliabstudy.planner.outcome import NodeOutcome
from reliabstudy.planner.values import Json, to_json
from reliabstudy.study.address import Address

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class Results:
    """A run's results. Index them by address: `results["life[corrosion].mean.lower"]`."""

    data: Mapping[str, Any]
    """The whole of results.json."""

    folder: Path
    """Where the run's files were written."""

    notices: tuple[str, ...] = ()
    """What the user should know of the files, such as characters that the fonts lack."""

    def __getitem__(self, address: str) -> Any:
        return Address.parse(address).look_up(self.data["results"])

    @property
    def findings(self) -> Mapping[str, tuple[str, ...]]:
        """Each node's conclusions, in sentences."""
        return {name: tuple(node["findings"]) for name, node in self.data["results"].items()}

    @property
    def checks_passed(self) -> bool:
        """Whether every `expect` was met."""
        return all(check["passed"] for check in self.data["checks"])

    @property
    def complete(self) -> bool:
        """Whether every case is ok."""
        nodes = self.data["results"].values()
        return all(case["status"] == "ok" for node in nodes for case in node["cases"])


def node_json(outcome: NodeOutcome) -> Json:
    return {
        "kind": outcome.node.kind_name,
        "findings": list(outcome.findings),
        "cases": [
            {
                "labels": dict(case.context.labels),
                "status": case.status,
                "warnings": [
                    {"code": each.code, "message": each.message} for each in case.context.cautions
                ],
                "values": to_json(case.values) if case.status == "ok" else {},
            }
            for case in outcome.cases
        ],
    }


def json_bytes(data: Json) -> bytes:
    """JSON with a line for each case: it reads well in a diff, and is written at C speed."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

    def write(value: Json, depth: int) -> str:
        if depth == 4 or not value or not isinstance(value, dict | list):
            return encode(value)
        if isinstance(value, dict):
            items = [f"{encode(key)}: {write(item, depth + 1)}" for key, item in value.items()]
        else:
            items = [write(item, depth + 1) for item in value]
        opening, closing = "{}" if isinstance(value, dict) else "[]"
        indent = "\n" + " " * depth
        return f"{opening}{indent} " + f",{indent} ".join(items) + indent + closing

    return (write(data, 0) + "\n").encode()
