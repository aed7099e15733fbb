"""Every result as CSV, at full precision."""

import re
from collections.abc import Iterator, Mapping, Sequence

from reliabstudy.planner.values import Json
from reliabstudy.report.spreadsheet import csv_bytes

_UNSAFE = re.compile(r"[^\w.]+")
_NAME_LENGTH = 120
_MOST_COLUMNS_OF_ENTRIES = 12

_Row = dict[str, object]


def result_tables(node_id: str, node: Json) -> Iterator[tuple[str, bytes]]:
    """A table with a row for each case, and one for each list of records in the values."""
    tables: dict[str, list[_Row]] = {node_id: []}
    for case in node["cases"]:
        row: _Row = {"status": case["status"]}
        row["warnings"] = " ".join(warning["code"] for warning in case["warnings"])
        lists: dict[str, list[Json]] = {}
        _flatten(case["values"], "", row, lists)
        tables[node_id].append(_labelled(case["labels"], row))
        for path, records in lists.items():
            for index, record in enumerate(records):
                row = {"index": index}
                _flatten(record, "", row, None)
                tables.setdefault(f"{node_id}.{path}", []).append(_labelled(case["labels"], row))
    for name, rows in tables.items():
        header = list(dict.fromkeys(key for row in rows for key in row))
        yield name, csv_bytes(header, ([*map(row.get, header)] for row in rows))


def as_files(tables: Sequence[tuple[str, bytes]]) -> list[str]:
    """A path for each table that is distinct and legal on every file system."""
    paths: dict[str, str] = {}
    for name, _ in tables:
        stem = _UNSAFE.sub("_", name).encode()[:_NAME_LENGTH].decode(errors="ignore")
        if re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem, re.IGNORECASE):
            stem = f"_{stem}"
        path = f"tables/{stem}.csv"
        if path.casefold() in paths:
            path = f"tables/{stem}-{len(paths)}.csv"
        paths[path.casefold()] = path
    return list(paths.values())


def _labelled(labels: Mapping[str, str], row: _Row) -> _Row:
    return {(f"{key} (label)" if key in row else key): label for key, label in labels.items()} | row


def _flatten(value: Json, path: str, row: _Row, lists: dict[str, list[Json]] | None) -> None:
    if not isinstance(value, dict | list):
        row[path or "value"] = value
        return
    if lists is not None and path:
        if isinstance(value, list):
            lists[path] = value
            return
        if len(value) > _MOST_COLUMNS_OF_ENTRIES:
            lists[path] = [
                {"key": key} | (item if isinstance(item, dict) else {"value": item})
                for key, item in value.items()
            ]
            return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        name = f"{path}.{key}" if path else str(key)
        if type(item) in (dict, list):
            _flatten(item, name, row, lists)
        else:
            row[name] = item
