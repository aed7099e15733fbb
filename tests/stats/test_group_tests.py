"""Dealt p-values, against every permutation and against simulated groups that do not differ."""

import numpy as np
import pytest
from scipy import stats

from reliabstudy.stats.lives.fitting.families import WEIBULL
from reliabstudy.stats.lives.fitting.fitted_model import fit_each
from reliabstudy.stats.lives.fitting.group_tests import likelihood_ratio, log_rank
from reliabstudy.stats.observations.life_data import LifeData

PAIRS = np.array([[3.0, 9], [5, 21], [14, 60], [33, 48], [75, 130]])


def pairings(units):
    """Every way to part these units into pairs."""
    if not units:
        yield []
    for other in units[1:]:
        rest = [each for each in units[1:] if each != other]
        yield from ([[units[0], other], *more] for more in pairings(rest))


def test_dealt_p_values_are_those_of_all_945_permutations(run_study):
    lives, every = PAIRS.ravel(), np.array(list(pairings(list(range(10)))))
    due = np.cumsum(1 / np.arange(10, 0, -1))[stats.rankdata(lives).astype(int) - 1]
    statistics = {
        "likelihood_ratio": -np.log(lives[every].sum(axis=2)).sum(axis=1),
        "log_rank": np.sum((2 - due[every].sum(axis=2)) ** 2 / due[every].sum(axis=2), axis=1),
    }
    rows = [{"site": f"S{site}", "time": float(time)} for (site, _), time in np.ndenumerate(PAIRS)]
    results = run_study(f"""
        datasets: {{d: {{kind: life, rows: {rows}}}}}
        steps:
          sites: {{kind: compare_groups, data: d, groups: site, distribution: exponential}}
    """)
    for test, values in statistics.items():
        exact = np.mean(values >= values[0] - 1e-9)
        error = np.sqrt(exact * (1 - exact) / 2000)
        assert results[f"sites.{test}.p_value"] == pytest.approx(exact, abs=3 * error)


def p_values(groups, rng, deals):
    tests = (
        likelihood_ratio(groups, fit_each(WEIBULL, groups), rng, deals),
        log_rank(groups, rng, deals),
    )
    return [each.p_value for each in tests]


def stopped_at_the_third_failure(lives):
    return [LifeData.from_times(np.minimum(each, each[2]), each <= each[2]) for each in lives]


def test_benches_that_stop_at_a_failure_get_uniform_p_values():
    rng = np.random.default_rng(8)
    samples = np.sort(rng.weibull(2, (30, 40, 9)))
    found = np.array([p_values(stopped_at_the_third_failure(each), rng, 9) for each in samples])
    error = np.sqrt(1 / 12 / len(found))
    assert found.mean(axis=0) == pytest.approx([0.55, 0.55], abs=3 * error)


def test_benches_that_do_differ_are_found_to():
    rng = np.random.default_rng(9)
    lives = np.sort(rng.weibull(2, (20, 9))) * np.geomspace(1, 25, 20)[:, None]
    assert max(p_values(stopped_at_the_third_failure(lives), rng, 199)) < 0.02


def test_the_order_of_the_rows_changes_no_dealt_p_value():
    lives = np.random.default_rng(10).weibull(2, (6, 12))
    ends = np.linspace(0.8, 2, 6)[:, None]
    found = []
    for rows in (lives, lives[:, ::-1]):
        groups = list(map(LifeData.from_times, np.minimum(rows, ends), rows <= ends))
        found.append(p_values(groups, np.random.default_rng(0), 99))
    assert found[0] == found[1]
