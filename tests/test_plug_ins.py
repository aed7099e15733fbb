"""The example plug-in, installed as a separate package."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

EXAMPLE = Path(__file__).parents[1] / "examples" / "plugin"
RELEASED = Path(__file__).parent / "released" / "plugin_1"
STUDY = """
steps:
  life: {kind: gompertz, rate: 0.01, doubling: 5}
  cover: {kind: warranty, model: life, length: 10, claim: 100}
"""


CHOICE = """\
  choice: {kind: decision, actions: {bear: {priced_by: cover}, insure: {cost: 25}}}
"""


@pytest.mark.parametrize("package", [EXAMPLE, RELEASED], ids=["example", "as released"])
def test_a_plug_in_reaches_the_report_and_a_broken_one_stops_only_its_studies(
    write_study, tmp_path, package
):
    site = tmp_path / "site"
    install = "-m pip install --quiet --no-index --no-deps --no-build-isolation --target"
    subprocess.run([sys.executable, *install.split(), site, package], check=True)

    def run(text, *flags):
        command = [sys.executable, "-m", "reliabstudy", "run", write_study(text), *flags]
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    assert run(STUDY + CHOICE * (package == EXAMPLE)).returncode == 0
    data = json.loads((tmp_path / "out/study/results.json").read_bytes())
    cost = data["results"]["cover"]["cases"][0]["values"]["cost"]
    assert cost == pytest.approx(100 * -math.expm1(-0.01 * 5 / math.log(2) * 3))
    if package == EXAMPLE:
        (choice,) = data["results"]["choice"]["cases"]
        assert choice["values"]["recommendation"] == "bear"
        assert [flip["value"] for flip in choice["values"]["flips"]] == pytest.approx(
            [2500 / cost, cost]
        )
    assert data["manifest"]["plug_ins"] == {"reliabstudy-warranty": "1.0"}
    text = "".join(
        page.extract_text() for page in PdfReader(tmp_path / "out/study/report.pdf").pages
    )
    assert "Gompertz lives" in text
    assert "Length (hours)" in text

    (site / "reliabstudy_warranty" / "warranty.py").write_text("1 / 0", encoding="utf-8")
    broken = run(STUDY)
    assert (broken.returncode, "reliabstudy-warranty" in broken.stderr) == (2, True)
    assert run(STUDY.partition("  cover")[0], "--no-report").returncode == 0
