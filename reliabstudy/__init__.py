"""Reliability studies as code: one YAML file in, an audit-ready decision out.

Step kinds are written against `reliabstudy.plugin`. All other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliabstudy.version import __version__

if TYPE_CHECKING:
    from reliabstudy.api import run, validate
    from reliabstudy.audit.diff import diff
    from reliabstudy.audit.extract import extract
    from reliabstudy.audit.verify import verify
    from reliabstudy.errors import StudyError
    from reliabstudy.output.results import Results

__all__ = ["Results", "StudyError", "__version__", "diff", "extract", "run", "validate", "verify"]

# Imported on first use, so that `reliabstudy --help` does not wait for NumPy.
_HOMES = {
    "Results": "output.results",
    "StudyError": "errors",
    "diff": "audit.diff",
    "extract": "audit.extract",
    "run": "api",
    "validate": "api",
    "verify": "audit.verify",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'reliabstudy' has no attribute '{name}'")
    return getattr(import_module(f"reliabstudy.{_HOMES[name]}"), name)
