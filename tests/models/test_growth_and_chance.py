"""Growth models by the handbook, and how much of a finding chance would give."""

import math

import numpy as np
import pytest
from scipy import stats

TIMES = [12, 40, 95, 180, 330, 560, 870, 1300]


def histories(assets):
    """A recurrent table, from each asset's failure times and the end of its window."""
    rows = ["asset,time,status"]
    for number, (times, end) in enumerate(assets):
        rows += [*(f"A{number},{time},F" for time in times), f"A{number},{end},end"]
    return {"d.csv": "\n".join(rows)}


@pytest.mark.parametrize(
    ("end", "spent"), [(1500, 1), (1300, 2)], ids=["at a time", "at a failure"]
)
def test_the_unbiased_shape_and_its_mtbf_are_those_of_mil_hdbk_189(run_study, end, spent):
    results = run_study(f"""
        datasets: {{test: {{kind: recurrent, times: {TIMES}, end: {end}}}}}
        steps: {{growth: {{kind: crow_amsaa, data: test, bias_correction: unbiased}}}}
    """)
    shape = (len(TIMES) - spent) / sum(math.log(end / time) for time in TIMES)
    assert results["growth.parameters.shape"] == pytest.approx(shape)
    assert results["growth.mtbf"] == pytest.approx(end / (len(TIMES) * shape))


def test_a_retired_asset_adds_nothing_to_the_failures_to_come(run_study):
    results = run_study(
        """
        datasets:
          log:
            kind: events
            file: log.csv
            columns: {asset: tag, time: hour}
            observed: {from: 0, to: 100}
            assets:
              rows: [{tag: A, left: null}, {tag: B, left: 60}, {tag: C, left: 40}]
              columns: {asset: tag, retired: left}
        definitions: {d: {data: log, failure: {code: F}, renewal: failure, first_life: new}}
        steps: {growth: {kind: crow_amsaa, data: d, shape: 1}}
        """,
        {"log.csv": "tag,hour,code\nA,20,F\nA,70,F\nB,35,F\nC,15,F\n"},
    )
    assert results["growth.mtbf"] == pytest.approx(200 / 4)
    assert results["growth.next_failure"] == pytest.approx(100 + 200 / 4)


def test_the_rate_of_unlike_assets_has_students_bounds_with_the_jackknifes_allowance(run_study):
    counts = np.array([2, 19, 7, 30, 4, 12])
    assets = [(np.linspace(1, 99, count), 100) for count in counts]
    results = run_study(
        """
        datasets: {d: {kind: recurrent, file: d.csv}}
        steps: {growth: {kind: crow_amsaa, data: d, shape: 1}}
        """,
        histories(assets),
    )
    left_out = (counts.sum() - counts) / 5
    reach = stats.t.ppf(0.95, 5) * math.hypot(*(left_out / counts.mean() - 1))
    ends = [results[f"growth.intensity.{end}"] for end in ("lower", "upper")]
    assert ends == pytest.approx(counts.mean() / 100 * np.exp([-reach, reach]))
    assert "assets_differ" in results["growth.warnings"]


def test_many_trend_tests_say_how_many_findings_chance_would_give(run_study):
    steady, crowded = ([20, 40, 60, 80], 100), ([85, 90, 95, 99], 100)
    results = run_study(
        """
        datasets: {d: {kind: recurrent, file: d.csv}}
        steps: {trend: {kind: trend_test, data: d, by: asset}}
        """,
        histories([steady] * 57 + [crowded] * 3),
    )
    assert (
        "3 of 60 cases show a trend. Chance alone would give about 3, and seldom more than "
        f"{stats.binom.ppf(0.95, 60, 0.05):.0f}."
    ) in results.findings["trend"]


def test_like_assets_that_fail_in_clusters_are_not_simply_called_unlike(run_study):
    rng = np.random.default_rng(3)
    times = rng.weibull(0.7, (60, 400)).cumsum(axis=1) - 100
    rows = [f"P{at},{time},seal" for at, own in enumerate(times) for time in own if 0 < time < 13]
    results = run_study(
        """
        datasets:
          log: {kind: events, file: log.csv, observed: {from: 0, to: 13}}
        definitions:
          faults: {data: log, failure: {mode: seal}, renewal: failure, first_life: new}
        steps:
          rates: {kind: empirical_bayes, data: faults, groups: asset}
        """,
        {"log.csv": "\n".join(["asset,time,mode", *rows])},
    )
    assert results["rates.pooling.p_value"] < 0.05
    assert "failures_in_clusters" in results["rates.warnings"]
