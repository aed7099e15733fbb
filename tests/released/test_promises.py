"""What each released format offered is still offered, and its reports still open whole."""

import dataclasses
import inspect
from pathlib import Path

import pytest
import typer

import reliabstudy
from reliabstudy import plugin
from reliabstudy.audit.archive import open_archive
from reliabstudy.audit.changes import NOT_THERE
from reliabstudy.audit.corrections import correction_of
from reliabstudy.audit.record import compute
from reliabstudy.cli import app
from reliabstudy.planner.catalogue import spec_entries, value_entries
from reliabstudy.planner.node import Envelope
from reliabstudy.planner.plan import make_plan
from reliabstudy.planner.schema import installed_kinds
from reliabstudy.planner.values import outputs
from reliabstudy.study.files import files_beside
from reliabstudy.study.source import read_source
from reliabstudy.study.study import Study

FORMATS = sorted(path.with_suffix("") for path in Path(__file__).parent.glob("format_*.pdf"))
INTERNAL = ("setting", "inputs")
SIMULATED = (".lower", ".upper", ".p_value")


def public_names():
    """Study fields, results, commands, flags, and the Python and plug-in interfaces."""
    yield from (f"study: {each.path}" for each in spec_entries(Study))
    yield from (f"node: {each.path}" for each in spec_entries(Envelope))
    for _, name, kind in installed_kinds():
        yield from (f"{name}: {each.path}" for each in spec_entries(kind.spec))
        yield from (f"{name} gives {each.path}" for each in value_entries(kind.values))
        yield from (f"{name} offers {each}" for each in outputs(kind.values))
    for name, command in typer.main.get_command(app).commands.items():
        yield f"reliabstudy {name}"
        flags = (flag for each in command.params for flag in each.opts if flag.startswith("--"))
        yield from (f"reliabstudy {name} {flag}" for flag in flags)
    for module in (reliabstudy, plugin):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            yield from (
                f"{module.__name__}.{name}: {part}" for part in parts(getattr(module, name))
            )


def parts(thing):
    if inspect.isfunction(thing):
        return inspect.signature(thing).parameters
    if inspect.isclass(thing) and dataclasses.is_dataclass(thing):
        return [each.name for each in dataclasses.fields(thing) if each.name not in INTERNAL]
    return ()


@pytest.mark.parametrize("released", FORMATS, ids=lambda path: path.name)
def test_no_released_name_is_gone(released):
    offered = released.with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(offered) - set(public_names())) == []


@pytest.mark.parametrize("released", FORMATS, ids=lambda path: path.name)
def test_a_released_report_gives_every_result_again(released, tmp_path):
    report = released.with_suffix(".pdf")
    study = reliabstudy.extract(report, tmp_path / "study").study
    reliabstudy.run(study, tmp_path / "out", report=False)
    difference = reliabstudy.diff(report, tmp_path / "out" / "results.json")
    assert not difference.inputs
    assert [change.what for change in difference.results if change.new == NOT_THERE] == []
    run = compute(make_plan(read_source(study.read_bytes(), study.name)), files_beside(study))
    release = open_archive(report).data["manifest"]["versions"]["reliabstudy"]

    def uncorrected(changes):
        return [each for each in changes if not correction_of(each.what, release, run)]

    assert uncorrected(difference.recommendations) == []
    moved = [
        change
        for change in uncorrected(difference.results)
        if change.old != NOT_THERE and not change.what.endswith(SIMULATED)
    ]
    assert [change.new for change in moved] == pytest.approx([each.old for each in moved], rel=1e-4)
