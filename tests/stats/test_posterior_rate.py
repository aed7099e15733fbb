"""A posterior rate, taken as a life."""

import pytest

STUDY = """
datasets: {d: {kind: counts, rows: [{failures: 3, exposure: 200}]}}
steps:
  rate: {kind: bayes_rate, data: d, prior: {kind: jeffreys}}
  plain: {kind: constant_rate, data: d}
  both: {kind: compare_models, model: [rate, plain]}
"""


def test_a_posterior_rate_is_reported_beside_other_models_as_an_exponential(run_study):
    results = run_study(STUDY, report=True)
    # Jeffreys' prior adds half a failure.
    assert results["both.models.rate.mean"] == pytest.approx(200 / 3.5)
    assert "Exponential, rate 0.0175<" in (results.folder / "report.html").read_text("utf-8")
