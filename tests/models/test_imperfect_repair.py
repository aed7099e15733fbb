"""Imperfect repair, against a likelihood and a simulation that are written out here."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from reliabstudy.stats.observations.groups import Categories
from reliabstudy.stats.observations.recurrent_data import RecurrentData
from reliabstudy.stats.repairable.kijima import RepairedWeibull, fit_kijima
from reliabstudy.stats.repairable.repair_paths import settled_rate
from reliabstudy.stats.repairable.runs import Runs
from reliabstudy.stats.risk.repaired_process import RepairedProcess

FORMS = ["kijima_1", "kijima_2"]
STUDY = """
datasets:
  log: {kind: events, file: log.csv, observed: {from: 0, to: 1000}}
definitions:
  faults: {data: log, failure: {mode: seal}, renewal: {mode: overhaul}, first_life: new}
costs:
  job: {planned: 300, unplanned: 100}
steps:
"""


def simulate(form, shape, scale, q, end, size, seed=1, repaired_to=0.0, since=0.0):
    """Failure times, a row for each unit. It was last repaired `since` ago, to a virtual age."""
    rng, times = np.random.default_rng(seed), [np.zeros(size)]
    base, now = np.full(size, repaired_to), np.full(size, repaired_to + since)
    while times[-1].min() < end:
        reached = scale * ((now / scale) ** shape + rng.exponential(size=size)) ** (1 / shape)
        times.append(times[-1] + reached - now)
        base = now = base + q * (reached - base) if form == "kijima_1" else q * reached
    return np.array(times[1:]).T


def log_of(form, q, assets, shape=3):
    """Overhauls at 400 and 800 hours. Also each life's failures and length."""
    rows, lives = [], []
    for start, length in ((0, 400), (400, 400), (800, 200)):
        for asset, times in enumerate(simulate(form, shape, 100, q, length, assets, start)):
            lives.append((times[times < length], length))
            rows += [f"P{asset},{start + time},seal" for time in lives[-1][0]]
            rows += [f"P{asset},{start},overhaul"] * bool(start)
    return {"log.csv": "\n".join(["asset,time,mode", *rows])}, lives


def log_likelihood(form, lives, shape, scale, q, after=None):
    total = 0
    for times, end in lives:
        virtual = last = 0
        for time in [*times, end]:
            reached = virtual + time - last
            if after is None or last > after:
                total += (virtual / scale) ** shape - (reached / scale) ** shape
                total += math.log(shape / scale * (reached / scale) ** (shape - 1)) * (time < end)
            virtual = virtual + q * (time - last) if form == "kijima_1" else q * reached
            last = time
    return total


def likeliest(form, lives, after=None):
    found = optimize.minimize(
        lambda x: -log_likelihood(form, lives, x[0], 100 * x[1], x[2], after),
        [3, 1, 0.4],
        bounds=[(1, 8), (0.3, 3), (0, 1)],
        tol=1e-13,
    )
    return found.x * [1, 100, 1], -found.fun


def fitted(form, windows):
    start, end, times = zip(*windows, strict=True)
    owner = np.repeat(np.arange(len(times)), [len(each) for each in times])
    assets = Categories.of([str(row) for row in range(len(times))])
    data = RecurrentData(assets, np.array(start), np.array(end), owner, np.concatenate(times))
    return fit_kijima(data, Runs.of(data), form, 0.9, np.random.default_rng(0))


def estimate(fit):
    return np.array([fit.model.rule.shape, fit.model.rule.scale, fit.model.rule.q])


@pytest.mark.parametrize("form", FORMS)
def test_a_log_with_overhauls_gives_back_its_truth_and_the_cheapest_interval(run_study, form):
    q = 0.4 if form == "kijima_1" else 0.8
    files, lives = log_of(form, q, 12)
    steps = f"""
  k: {{kind: imperfect_repair, data: faults, form: {form}, confidence: 0.99}}
  overhaul: {{kind: block_replacement, model: k, costs: job, draws: 50}}
  stock: {{kind: spares, model: k, count: 3, age: 0, lead_time: 300, draws: 20}}
  ahead: {{kind: forecast, model: k, fleet: faults, period: 50, periods: 2, draws: 0}}
  ranks: {{kind: risk_ranking, model: k, fleet: faults, horizon: 100, draws: 20}}
  by_age: {{kind: age_replacement, model: k, costs: job, draws: 0}}
"""
    results = run_study(STUDY + steps, files)
    found, height = likeliest(form, lives)
    for name, truth, value in zip(["shape", "scale", "q"], [3, 100, q], found, strict=True):
        address = f"k.parameters.{name}"
        assert results[f"{address}.value"] == pytest.approx(value, rel=1e-3)
        assert results[f"{address}.lower"] < truth < results[f"{address}.upper"]
    assert results["k.log_likelihood"] == pytest.approx(height)

    size, intervals = 90_000, np.arange(100.0, 350)
    times = simulate(form, *found, 350, size)
    rates = (300 + 100 * np.searchsorted(np.sort(times.ravel()), intervals) / size) / intervals
    assert results["overhaul.interval.value"] == pytest.approx(intervals[rates.argmin()], rel=0.04)
    assert results["overhaul.cost_rate.value"] == pytest.approx(rates.min(), rel=0.005)
    demand = (times < 300).sum(axis=1).reshape(-1, 3).sum(axis=1)
    stock = results["stock.stock"]
    assert results["stock.achieved_service_level"] == pytest.approx(
        np.mean(demand <= stock), abs=0.01
    )

    expected = 0
    for seed, (failures, end) in enumerate(lives[-12:]):
        virtual = 0.0
        for gap in np.diff(failures, prepend=0):
            virtual = virtual + found[2] * gap if form == "kijima_1" else found[2] * (virtual + gap)
        since = end - failures.max(initial=0)
        expected += (simulate(form, *found, 100, 8000, seed, virtual, since) < 100).sum() / 8000
    assert results["ahead.total.value"] == pytest.approx(expected, rel=0.01)
    assert results["ranks.expected"] == pytest.approx(expected, rel=0.01)
    assert "imperfect_repair" in results["by_age.warnings"]


def test_units_and_the_order_of_assets_do_not_change_the_fit():
    rows = [times[times < 400] for times in simulate("kijima_2", 3, 100, 0.6, 400, 6)]
    plain = fitted("kijima_2", [(0.0, 400.0, times) for times in rows])
    other = fitted("kijima_2", [(0.0, 400e6, 1e6 * times) for times in rows[::-1]])
    assert estimate(other) == pytest.approx(estimate(plain) * [1, 1e6, 1], rel=1e-4)


def test_a_late_window_is_fitted_from_its_first_failure():
    rows = [times[times < 500] for times in simulate("kijima_1", 3, 100, 0.4, 500, 20)]
    fit = fitted("kijima_1", [(50.0, 500.0, times[times > 50]) for times in rows])
    found, height = likeliest("kijima_1", [(times, 500) for times in rows], after=50)
    assert fit.log_likelihood == pytest.approx(height)
    assert estimate(fit) == pytest.approx(found, rel=1e-2)


def test_the_bounds_on_q_are_where_its_profile_has_dropped_by_a_chi_square():
    rows = [times[times < 400] for times in simulate("kijima_2", 3, 100, 0.6, 400, 10)]
    fit = fitted("kijima_2", [(0.0, 400.0, times) for times in rows])
    lives = [(times, 400) for times in rows]
    for q in (fit.q.lower, fit.q.upper):
        depth = optimize.minimize(
            lambda x, q=q: -log_likelihood("kijima_2", lives, x[0], 100 * x[1], q),
            [3, 1],
            bounds=[(1, 8), (0.3, 3)],
        ).fun
        assert 2 * (fit.log_likelihood + depth) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=0.01)


@pytest.mark.parametrize("form", FORMS)
def test_as_bad_as_old_spends_the_hazard_and_as_good_as_new_renews(form):
    times, new = np.array([30.0, 200, 1000]), np.zeros(1)
    old = RepairedProcess(RepairedWeibull(2, 100, 1, 0, form=form)).expected(new, times)
    assert old[:, 0] == pytest.approx((times / 100) ** 2, rel=1e-3)
    renewed, life = RepairedWeibull(2, 100, 0, 0, form=form), stats.weibull_min(2, scale=100)
    settled = 1000 / life.mean() + (life.var() / life.mean() ** 2 - 1) / 2
    assert RepairedProcess(renewed).expected(new, times)[-1, 0] == pytest.approx(settled, rel=5e-3)
    assert settled_rate(renewed.rule) == pytest.approx(1 / life.mean(), rel=1e-3)


def test_under_the_second_rule_the_failure_rate_settles():
    times = simulate("kijima_2", 3, 100, 0.7, 4000, 2000)
    rate = np.sum((times > 1000) & (times < 4000)) / 3000 / 2000
    rule = RepairedWeibull(3, 100, 0.7, 0, form="kijima_2").rule
    assert settled_rate(rule) == pytest.approx(rate, rel=5e-3)


def test_random_failures_cannot_tell_as_new_from_as_old(run_study):
    files, _ = log_of("kijima_1", 0.5, 4, shape=1)
    results = run_study(STUDY + "  k: {kind: imperfect_repair, data: faults}", files)
    assert "repair_effect_unknown" in results["k.warnings"]
