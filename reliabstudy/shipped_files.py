"""The example studies, the schema and the reference cases that ship with the package."""

import re
from pathlib import Path

from reliabstudy.errors import Problem, StudyError, suggest

_PACKAGE = Path(__file__).parent
# A wheel carries copies of the checkout's studies/ and schemas/.
_HOME = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
_SCHEMA = "study.schema.json"
_DATA_FILE = re.compile(r"\bdata/[\w-]+\.\w+")

REFERENCE_CASES = _PACKAGE / "audit" / "reference_cases.yaml"


def example_names() -> list[str]:
    return sorted(path.stem for path in (_HOME / "studies").glob("*.yaml"))


def example_files(name: str) -> dict[str, bytes]:
    """An example by relative path: the study first, then its data and the schema for editors."""
    if name not in example_names():
        raise StudyError(Problem(f"there is no example '{name}'. {suggest(name, example_names())}"))
    text = (_HOME / "studies" / f"{name}.yaml").read_text(encoding="utf-8")
    data = {path: _HOME / "studies" / path for path in _DATA_FILE.findall(text)}
    return {
        f"{name}.yaml": text.replace(f"../schemas/{_SCHEMA}", _SCHEMA).encode(),
        **{path: file.read_bytes() for path, file in data.items() if file.is_file()},
        _SCHEMA: (_HOME / "schemas" / _SCHEMA).read_bytes(),
    }
