"""Constant rates and repairable systems, against papers, closed forms and simulation."""

import math

import numpy as np
import pytest

from reliabstudy.stats.observations.groups import Categories
from reliabstudy.stats.observations.recurrent_data import RecurrentData
from reliabstudy.stats.repairable.mean_cumulative import MeanCumulative
from reliabstudy.stats.repairable.power_law import fit_power_law
from reliabstudy.stats.repairable.trend import laplace_test, military_handbook_test


def history(windows):
    """From (start, end, failure times) for each asset."""
    start, end, times = zip(*windows, strict=True)
    owner = np.repeat(np.arange(len(times)), [len(each) for each in times])
    tags = Categories.of([str(n) for n in range(len(times))])
    return RecurrentData(
        tags,
        np.array(start, float),
        np.array(end, float),
        owner,
        np.concatenate(times).astype(float),
    )


def simulated(rng, shape, windows):
    """A power-law process with N(t) = t^shape."""
    drawn = (rng.uniform(s**shape, e**shape, rng.poisson(e**shape - s**shape)) for s, e in windows)
    return history([(*w, np.sort(x ** (1 / shape))) for w, x in zip(windows, drawn, strict=True)])


def test_one_failure_in_79_years_has_barringers_bounds(run_study):
    results = run_study("""
        datasets: {d: {kind: life, values: [-27, -27, 17, -8]}}
        steps:
          r:
            kind: constant_rate
            data: d
            cases: {a: {interval: next_failure}, b: {extra_failures: 1}, c: {in_series: 10}}
    """)
    assert results["r[a].mtbf.lower"] == pytest.approx(79 / 4.7439, rel=1e-4)
    assert results["r[a].mtbf.upper"] == pytest.approx(79 / 0.3554, rel=2e-4)
    assert (results["r[b].mtbf"], results["r[c].mtbf"]) == pytest.approx((39.5, 7.9))


def test_no_failure_gives_a_bound_and_no_estimate(run_study):
    results = run_study(
        "datasets: {d: {kind: life, values: [-100]}}\nsteps: {r: {kind: constant_rate, data: d}}"
    )
    assert results["r.mtbf"] is None
    assert results["r.mtbf.lower"] == pytest.approx(100 / math.log(20))


def test_one_system_has_crows_closed_form_at_any_time_scale():
    times = np.array([3.0, 20, 41, 77, 90])
    shape = 5 / np.log(100 / times).sum()
    for scale in (1, 1e-8, 1e8):
        law = fit_power_law(history([(0, 100 * scale, times * scale)]), None, 0.9)
        assert law.shape.value == pytest.approx(shape)
        assert law.next_failure == pytest.approx(100 * scale * 1.2 ** (1 / shape))


@pytest.mark.parametrize("windows", [[(0, 4)] * 2, [(0, 3), (1, 5), (4, 6)]])
def test_bounds_on_the_shape_hold_nine_times_in_ten(windows):
    rng = np.random.default_rng(1)
    shapes = [fit_power_law(simulated(rng, 1.6, windows), None, 0.9).shape for _ in range(500)]
    assert np.mean([each.lower < 1.6 < each.upper for each in shapes]) == pytest.approx(
        0.9, abs=0.04
    )


def test_trend_statistics_match_a_case_worked_on_paper():
    data = history([(10, 20, [15, 18])])
    assert laplace_test(data).statistic == pytest.approx(3 / math.sqrt(200 / 12))
    assert military_handbook_test(data).statistic == pytest.approx(2 * math.log(2 * 1.25))


def test_the_mean_cumulative_function_divides_by_the_assets_still_watched():
    curve = MeanCumulative.of(history([(0, 10, [2, 8]), (0, 5, [3]), (6, 10, [])]))
    assert curve.at(9, 0.9).value == pytest.approx(1.5)


def test_the_robust_variance_of_equal_windows_is_that_of_a_sample_mean():
    counts = np.array([0, 1, 9, 14])
    mean = MeanCumulative.of(history([(0, 20, range(1, n + 1)) for n in counts])).at(20, 0.9)
    assert math.log(mean.upper / 6) == pytest.approx(1.644854 * counts.std() / 2 / 6)


def test_bad_actors_rank_by_cost_and_flag_only_what_chance_cannot_explain(run_study):
    rows = (
        "".join(f"A,{t},F,1\n" for t in range(1, 13))
        + "B,5,F,50\nA,20,end,\nB,20,end,\nC,20,end,\n"
    )
    results = run_study(
        """
        datasets: {d: {kind: recurrent, file: d.csv}}
        steps:
          worst: {kind: bad_actors, data: d, rank_by: cost}
          growth: {kind: crow_amsaa, data: d, by: asset}
          trend: {kind: trend_test, data: d}
          mean: {kind: mean_cumulative, data: d, at: [10, 30]}
        """,
        {"d.csv": "asset,time,status,cost\n" + rows},
        report=True,
    )
    ranking = [(each["asset"], each["beyond_chance"]) for each in results["worst.ranking"]]
    assert ranking == [("B", False), ("A", True), ("C", False)]
    assert results["growth[C].status"] == "not_estimable"
    assert results["mean.at.1.mean"] is None


def test_the_rate_of_20_km_in_series_is_not_said_to_be_that_of_one(run_study):
    files = {
        "d.csv": "asset,time,code\nA,10,F\nA,20,F\nB,30,F\n",
        "r.csv": "asset,length\nA,2\nB,4\n",
    }
    text = """
        datasets:
          d:
            kind: events
            file: d.csv
            observed: {from: 0, to: 100}
            assets: {file: r.csv, columns: {weight: length}, weight_unit: km}
        definitions: {f: {data: d, failure: {code: F}, renewal: none, first_life: new}}
        steps: {r: {kind: constant_rate, data: f, in_series: 20}}
    """
    results = run_study(text, files)
    assert results["r.rate"] == pytest.approx(20 * 3 / 600)
    assert "mean time between failures of 20 km in series is 10 hours" in results.findings["r"][0]
    (case,) = results.data["results"]["r"]["cases"]
    assert any("The rate is for 20 km" in each["message"] for each in case["warnings"])
