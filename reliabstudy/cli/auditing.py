"""The commands that check reports and the installation: verify, extract, diff and selftest."""

from pathlib import Path
from typing import Annotated

import typer

import reliabstudy
from reliabstudy.cli.terminal import Exit, say, say_columns, say_item

Report = Annotated[Path, typer.Argument(help="A report.pdf.")]
Run = Annotated[Path, typer.Argument(help="A report.pdf or a results.json.")]

_MOST_FAULTS = 40


def verify(
    report: Report,
    inputs: Annotated[
        list[Path] | None, typer.Option("--input", help="A copy of a file that is not attached.")
    ] = None,
) -> Exit:
    """Recompute a report from its attachments, and compare its numbers and pages."""
    verdict = reliabstudy.verify(report, inputs or ())
    say(f"{report} is {'consistent' if verdict.consistent else 'NOT consistent'}.", bold=True)
    for fault in verdict.faults[:_MOST_FAULTS]:
        say(f"{report}: {fault}", error=True)
    if more := verdict.faults[_MOST_FAULTS:]:
        say(f"... and {len(more):,} more.", error=True)
    for note in verdict.notes:
        say_item(note)
    return Exit.DONE if verdict.consistent else Exit.CHECK_FAILED


def extract(
    report: Report,
    out: Annotated[Path, typer.Option(help="The folder to fill.")] = Path("extracted"),
) -> None:
    """Restore a runnable study from a report."""
    extracted = reliabstudy.extract(report, out)
    say(f"Wrote {extracted.study}")
    for name in extracted.lacking:
        say(f"warning: put {name} where the study names it before you run it.", error=True)


def diff(
    old: Run,
    new: Run,
    markdown: Annotated[bool, typer.Option("--markdown", help="For a pull request.")] = False,
    every: Annotated[bool, typer.Option("--all", help="List every change.")] = False,
) -> None:
    """Show what changed between two runs, recommendations first."""
    say(reliabstudy.diff(old, new).text(markdown, every))


def selftest(
    out: Annotated[Path, typer.Option(help="The output folder.")] = Path("out", "selftest"),
) -> Exit:
    """Run the reference cases, and write a validation record."""
    from reliabstudy.shipped_files import REFERENCE_CASES

    results = reliabstudy.run(REFERENCE_CASES, out)
    checks = results.data["checks"]
    say_columns([("met" if each["passed"] else "MISSED", each["address"]) for each in checks])
    met = sum(each["passed"] for each in checks)
    say(f"{met} of {len(checks)} reference values are met. The record is {out / 'report.pdf'}")
    return Exit.DONE if results.checks_passed else Exit.CHECK_FAILED
