import numpy as np
import pytest
from scipy import optimize, stats

STUDY = """
    datasets: {{d: {{kind: life, file: d.csv}}}}
    steps:
      r: {{kind: regression, data: d, {fields}}}
      {more}
"""
BOTH = "covariates: {heat: linear, vendor: {reference: A}}"
HEADER = "time,status,count,entry,heat,vendor"


def pumps(size=300, late=0):
    """Simulated: vendor B lasts longer, but its pumps run so much hotter that they fail sooner."""
    rng = np.random.default_rng(7)
    second = np.arange(size) % 2
    heat = np.round(rng.normal(60 + 30 * second, 10), 1)
    life = 1000 * np.exp(-0.03 * (heat - 60) + 0.4 * second) * rng.weibull(2, size)
    entry = rng.uniform(0, late, size)
    return [
        [min(at, 1100), "F" if at < 1100 else "S", 1, start, degrees, "AB"[make]]
        for at, start, degrees, make in zip(life, entry, heat, second, strict=True)
        if at > start
    ]


@pytest.fixture
def regress(run_study):
    def run(rows, fields=BOTH, more="", report=False):
        table = "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)])
        return run_study(STUDY.format(fields=fields, more=more), {"d.csv": table}, report)

    return run


def values(results, step="r"):
    return results.data["results"][step]["cases"][0]["values"]


def codes(results, step="r"):
    return {
        each["code"] for case in results.data["results"][step]["cases"] for each in case["warnings"]
    }


def columns(rows):
    time, status, _, entry, heat, vendor = map(np.array, zip(*rows, strict=True))
    return time, status == "F", entry, np.c_[heat - 75, vendor == "B"]


def test_the_hotter_vendor_is_not_blamed(regress):
    alone = values(regress(pumps(), "covariates: {vendor: {reference: A}}"))["coefficients"]
    assert alone["vendor=B"]["upper"] < 0
    found = values(regress(pumps(), report=True))["coefficients"]
    assert 0 < found["vendor=B"]["lower"] < 0.4 < found["vendor=B"]["upper"]
    assert found["heat"]["lower"] < -0.03 < found["heat"]["upper"]


@pytest.mark.parametrize(
    ("family", "standard"),
    [("weibull", stats.gumbel_l), ("lognormal", stats.norm), ("loglogistic", stats.logistic)],
)
def test_late_entry_matches_a_direct_maximisation(regress, family, standard):
    time, failed, entry, x = columns(rows := pumps(late=400))

    def falls(point):
        middle, sigma = point[0] + x @ point[1:3], np.exp(point[3])
        z, entered = ((np.log(each) - middle) / sigma for each in (time, entry))
        seen = np.where(failed, standard.logpdf(z) - np.log(sigma * time), standard.logsf(z))
        return -np.sum(seen - standard.logsf(entered))

    best = optimize.minimize(falls, [6.5, 0, 0, -0.5], method="BFGS", jac="3-point")
    found = values(regress(rows, f"{BOTH}, distribution: {family}"))
    assert [each["value"] for each in found["coefficients"].values()] == pytest.approx(
        best.x[1:3], rel=1e-4
    )
    assert found["log_likelihood"] == pytest.approx(-best.fun)


def test_cox_matches_the_partial_likelihood_written_out(regress):
    time, failed, entry, x = columns(rows := pumps(120, late=300))
    at_risk = (time >= time[failed, None]) & (entry < time[failed, None])
    best = optimize.minimize(
        lambda beta: np.sum(np.log(at_risk @ np.exp(x @ beta)) - x[failed] @ beta),
        [0, 0],
        jac="3-point",
    )
    found = values(regress(rows, f"{BOTH}, distribution: cox", report=True))["coefficients"]
    assert [each["value"] for each in found.values()] == pytest.approx(best.x, rel=1e-4)


def test_scale_order_and_counts_change_nothing(regress):
    rows = pumps(24)
    counted = values(regress([[*row[:2], 2, *row[3:]] for row in rows]))
    repeated = values(regress([[*row[:4], 1e6 * row[4], row[5]] for row in rows[::-1] * 2]))
    assert counted["bounds"] == "calibrated"
    for name, factor in (("heat", 1e6), ("vendor=B", 1)):
        scaled = {key: factor * each for key, each in repeated["coefficients"][name].items()}
        assert scaled == pytest.approx(counted["coefficients"][name], rel=1e-4)


def test_a_fleet_is_forecast_at_each_units_own_covariates(regress):
    rows = pumps()
    results = regress(
        rows, more="f: {kind: forecast, model: r, fleet: d, period: 200, periods: 1, draws: 0}"
    )
    _, failed, _, x = columns(rows)
    fit = values(results)
    effects = [each["value"] for each in fit["coefficients"].values()]
    scale = np.exp(fit["intercept"] + (x[~failed] + [75, 0]) @ effects)
    before, after = ((age / scale) ** (1 / fit["sigma"]["value"]) for age in (1100, 1300))
    assert results["f.periods.0.expected"] == pytest.approx(-np.expm1(before - after).sum())


def test_spares_for_a_fleet_follow_each_units_own_rate(regress):
    rows, more = pumps(), "s: {kind: spares, model: r, fleet: d, lead_time: 2000}"
    results = regress(rows, f"{BOTH}, distribution: exponential", more)
    _, failed, _, x = columns(rows)
    fit = values(results)
    effects = [each["value"] for each in fit["coefficients"].values()]
    mean = np.sum(2000 / np.exp(fit["intercept"] + (x[~failed] + [75, 0]) @ effects))
    assert results["s.expected_demand"] == pytest.approx(mean, rel=1e-3)
    assert results["s.stock"] == stats.poisson.ppf(0.95, mean)


def test_advice_on_a_typical_unit_says_so(regress):
    more = "m: {kind: spares, model: r, count: 9, lead_time: 100}"
    assert "typical_unit" in codes(regress(pumps(), more=more), "m")


@pytest.mark.parametrize(
    ("added", "fields", "code"),
    [
        ([500, "F", 1, 0, "", "A"], BOTH, "blank_covariate"),
        ([500, "S", 1, 0, 70, "C"], BOTH, "level_without_failures"),
        (
            [500, "S", 1, 0, 70, "A"],
            f"{BOTH}, conditions: {{cold: {{heat: -20, vendor: A}}}}",
            "outside_the_data",
        ),
    ],
)
def test_trouble_is_named(regress, added, fields, code):
    assert code in codes(regress([*pumps(), added], fields))


def test_columns_that_vary_together_are_refused(regress):
    rows = [[*row[:4], 60 + 30 * (row[5] == "B"), row[5]] for row in pumps()]
    assert "collinear" in codes(regress(rows))


def test_a_finding_counts_the_clear_effects_that_it_does_not_name(regress):
    rng = np.random.default_rng(3)
    make, heat = np.arange(300) % 5, rng.normal(60, 10, 300).round(1)
    life = np.exp(make - 0.1 * heat) * rng.weibull(2, 300)
    rows = [[at, "F", 1, 0, x, "ABCDE"[m]] for at, x, m in zip(life, heat, make, strict=True)]
    results = regress(rows, "covariates: {vendor: {reference: A}, heat: linear}")
    assert "the table gives 1 more effect" in results.findings["r"][0]
