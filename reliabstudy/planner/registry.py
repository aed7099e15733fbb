"""Finds kinds by name, and imports only those that a study uses."""

import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from reliabstudy.errors import suggest
from reliabstudy.planner.kind import Kind
from reliabstudy.study.study import Section

PLUGIN_GROUP = "reliabstudy.steps"

SOLE_KINDS: Mapping[Section, str] = {"definitions": "definition", "costs": "costs"}
"""The sections whose nodes name no kind."""

_SOLE_MODULES = {
    "definition": "reliabstudy.data.definition",
    "costs": "reliabstudy.economics.costs",
}
_PACKAGES = {
    "datasets": ("reliabstudy.data.datasets",),
    "steps": ("reliabstudy.models", "reliabstudy.economics"),
}


class KindError(LookupError):
    """A kind is unknown, or its plug-in is broken."""


@cache
def _built_in(section: Section) -> Mapping[str, EntryPoint]:
    if sole := SOLE_KINDS.get(section):
        modules = {sole: _SOLE_MODULES[sole]}
    else:
        modules = {
            module.name: f"{package}.{module.name}"
            for package in _PACKAGES[section]
            for module in pkgutil.iter_modules(import_module(package).__path__)
            if not module.name.startswith("_") and module.name not in _SOLE_MODULES
        }
    return {name: EntryPoint(name, f"{path}:KIND", PLUGIN_GROUP) for name, path in modules.items()}


def _plug_ins(section: Section) -> list[EntryPoint]:
    """Installed step kinds. None can take the place of a built-in kind."""
    found = entry_points(group=PLUGIN_GROUP) if section == "steps" else ()
    return [entry for entry in found if entry.name not in _built_in(section)]


def kind_names(section: Section) -> list[str]:
    return sorted({*_built_in(section), *(entry.name for entry in _plug_ins(section))})


def plug_in_of(section: Section, name: str) -> tuple[str, str] | None:
    """The name and version of the package that supplies a kind, unless it is built in."""
    entries = [] if name in _built_in(section) else _plug_ins(section)
    packages = (entry.dist for entry in entries if entry.name == name)
    return next(((package.name, package.version) for package in packages if package), None)


@cache
def load_kind(section: Section, name: str) -> Kind[Any, Any]:
    if name in _built_in(section):
        return _checked(_built_in(section)[name])
    entries = [entry for entry in _plug_ins(section) if entry.name == name]
    packages = " and ".join(sorted(entry.dist.name for entry in entries if entry.dist))
    if not entries:
        raise KindError(f"there is no kind '{name}'. {suggest(name, kind_names(section))}")
    if len(entries) > 1:
        raise KindError(f"the plug-ins {packages} both supply '{name}'. Uninstall one.")
    try:
        return _checked(entries[0])
    except (Exception, SystemExit) as error:
        raise KindError(
            f"the plug-in {packages}, which supplies '{name}', does not load "
            f"({type(error).__name__}: {error}). Mend or reinstall it."
        ) from error


def _checked(entry: EntryPoint) -> Kind[Any, Any]:
    kind = entry.load()
    if not isinstance(kind, Kind):
        raise TypeError(f"{entry.value} is no reliabstudy.plugin.Kind")
    return kind
