"""What a failure does to a unit, and the cautions where a model is used beyond its meaning."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from reliabstudy.stats.lives.distributions import Exponential, Weibull
from reliabstudy.stats.risk.fleet_process import Cohort, FleetProcess
from reliabstudy.stats.risk.survivors import Survivors

SEAL = """
    costs: {job: {unplanned: 50000}}
    steps:
      seal: {kind: assumed, distribution: exponential, parameters: {rate: 1}}
"""
MIXED = [
    Cohort(Weibull(3.0, 10.0), Survivors(np.array([2.0, 8.0]), np.array([5.0, 2.0]))),
    Cohort(Exponential(0.05), Survivors(np.array([1.0]), np.array([4.0]))),
]


def test_renewed_failures_follow_the_erlang_renewal_function(run_study):
    results = run_study("""
        costs: {job: {unplanned: 10}}
        steps:
          life: {kind: assumed, distribution: gamma, parameters: {shape: 2, scale: 1}}
          risk: {kind: exposure, model: life, costs: job, horizon: 7, after_failure: renewal}
          ahead: {kind: forecast, model: life, fleet: [0, 0], period: 7, after_failure: renewal}
          rank: {kind: risk_ranking, model: life, fleet: [0], horizon: 7, after_failure: renewal}
    """)
    renewals = 7 / 2 - (1 - math.exp(-14)) / 4
    found = [results[each] for each in ("risk.exposure", "ahead.total", "rank.expected")]
    assert found == pytest.approx([10 * renewals, 2 * renewals, renewals], rel=1e-4)


def test_minimally_repaired_failures_are_poisson_with_the_hazard_ahead(run_study):
    results = run_study("""
        time_unit: years
        costs: {job: {unplanned: 1, discount_rate: 0.1}}
        steps:
          life: {kind: assumed, parameters: {shape: 2, scale: 2}}
          risk:
            {kind: exposure, model: life, costs: job, age: 3, horizon: 5, after_failure: minimal}
          ahead: {kind: forecast, model: life, fleet: [3], period: 5, after_failure: minimal}
    """)
    expected = (8**2 - 3**2) / 4
    assert results["risk.expected"] == pytest.approx(expected)
    present = integrate.quad(lambda time: (3 + time) / 2 * 1.1**-time, 0, 5)[0]
    assert results["risk.exposure"] == pytest.approx(present)
    ends = [results[f"ahead.total.{end}"] for end in ("lower", "upper")]
    assert ends == list(stats.poisson.interval(0.9, expected))


def test_ten_years_of_a_one_year_seal_pay_for_an_upgrade(run_study):
    results = run_study(f"""{SEAL}
      better: {{kind: assumed, distribution: exponential, parameters: {{rate: 0.25}}}}
      old: {{kind: exposure, model: seal, costs: job, horizon: 10, after_failure: renewal}}
      new: {{kind: exposure, model: better, costs: job, horizon: 10, after_failure: renewal}}
      choice:
        kind: decision
        actions: {{keep: {{priced_by: old}}, upgrade: {{cost: 60000, priced_by: new}}}}
    """)
    assert results["choice.recommendation"] == "upgrade"
    costs = [results[f"choice.actions.{each}.cost.as stated"] for each in ("keep", "upgrade")]
    assert costs == pytest.approx([500_000, 185_000], rel=1e-4)


@pytest.mark.parametrize(
    ("fields", "cautions"),
    [
        ("horizon: 10", ["repeat_failures"]),
        ("horizon: 0.1", []),
        ("horizon: 10, after_failure: removal", []),
    ],
)
def test_counting_first_failures_alone_is_cautioned_where_repeats_matter(
    run_study, fields, cautions
):
    results = run_study(f"{SEAL}      risk: {{kind: exposure, model: seal, costs: job, {fields}}}")
    assert results["risk.warnings"] == cautions


def simulated_fleet(after, horizon, rng):
    """The times of the failures of the mixed fleet, a row for each future."""
    found = []
    for shape, scale, start in [(3, 10, 2)] * 5 + [(3, 10, 8)] * 2 + [(1, 20, 1)] * 4:
        age, clock = np.full(20_000, float(start)), 0
        for _ in range(1 if after == "removal" else 14):
            spent = (age / scale) ** shape + rng.standard_exponential(len(age))
            ended = scale * spent ** (1 / shape)
            clock = clock + ended - age
            found.append(np.where(clock < horizon, clock, np.inf))
            age = ended * (after == "minimal")
    return np.transpose(found)


@pytest.mark.parametrize("after", ["removal", "renewal", "minimal"])
def test_cohorts_with_models_of_their_own_fail_as_a_simulated_fleet_does(after):
    rng, fleet, end = np.random.default_rng(3), FleetProcess(MIXED, after), np.array([6.0])
    times = simulated_fleet(after, 6, rng)
    counts = np.isfinite(times).sum(axis=1)
    assert fleet.expected(end)[0] == pytest.approx(counts.mean(), rel=0.015)
    assert fleet.simulate_counts(end, rng).std() == pytest.approx(counts.std(), rel=0.04)
    second = np.median(np.partition(times, 1)[:, 1])
    assert fleet.median_time_to(2, rng) == pytest.approx(second, rel=0.04)


def test_a_forecast_says_that_it_lacks_the_units_of_unknown_age(run_study):
    results = run_study(
        """
        datasets:
          log:
            kind: events
            file: log.csv
            columns: {asset: tag, time: hour}
            observed: {from: 0, to: 100}
            assets:
              {rows: [{tag: A}, {tag: B}, {tag: C}, {tag: D}, {tag: E}], columns: {asset: tag}}
        definitions:
          seals: {data: log, failure: {code: F}, renewal: failure, first_life: drop}
        steps:
          life: {kind: assumed, parameters: {shape: 2, scale: 90}}
          ahead: {kind: forecast, model: life, fleet: seals, period: 5}
        """,
        {"log.csv": "tag,hour,code\nA,10,F\nA,70,F\nB,40,F\n"},
    )
    assert results["ahead.units"] == 2
    (case,) = results.data["results"]["ahead"]["cases"]
    said = {each["code"]: each["message"] for each in case["warnings"]}
    assert "2 of the 5 units" in said["fleet_incomplete"]


def test_where_only_overhauls_renew_the_best_interval_is_barlow_and_hunters(run_study):
    rng = np.random.default_rng(4)
    rows = [f"P{asset},400,O" for asset in range(6)]
    for asset, start in np.ndindex(6, 2):
        rows += [f"P{asset},{400 * (start + each**0.4)},F" for each in rng.random(rng.poisson(5))]
    results = run_study(
        """
        datasets:
          log:
            {kind: events, file: log.csv, columns: {asset: a, time: t},
             observed: {from: 0, to: 800}}
        definitions:
          d: {data: log, failure: {c: F}, renewal: {c: O}, first_life: new, merge_within: 0}
        costs: {job: {planned: 20000, unplanned: 5000}}
        steps:
          life: {kind: fit, data: d}
          age: {kind: age_replacement, model: life, costs: job, draws: 0}
          block: {kind: block_replacement, model: life, costs: job, draws: 0}
        """,
        {"log.csv": "\n".join(["a,t,c", *rows])},
    )
    shape, scale = (results[f"life.parameters.{name}"] for name in ("shape", "scale"))
    best = scale * (20_000 / 5000 / (shape - 1)) ** (1 / shape)
    assert [results["age.age"], results["block.interval"]] == pytest.approx([best, best], rel=1e-4)
    assert results["age.warnings"] == results["block.warnings"] == ["minimal_repair"]


def test_a_test_of_a_redundant_pair_restores_both_units_unless_the_study_denies_it(run_study):
    results = run_study("""
        steps:
          trip: {kind: assumed, distribution: exponential, parameters: {rate: 0.12}}
          pair: {kind: system, structure: {parallel: [{life: trip, count: 2}]}}
          proof:
            kind: inspection
            model: pair
            max_unavailability: 0.01
            current_interval: 1
            cases: {unsaid: {}, restored: {renews: true}, whole: {renews: false}}
    """)
    both = integrate.quad(lambda age: math.expm1(-0.12 * age) ** 2, 0, 1)[0]
    assert results["proof[unsaid].current_unavailability"] == pytest.approx(both, rel=1e-4)
    tests = 2 / -math.expm1(-0.12) - 1 / -math.expm1(-0.24)
    whole = 1 - 1.5 / 0.12 / tests
    assert results["proof[whole].current_unavailability"] == pytest.approx(whole, rel=1e-4)
    assert results["proof[unsaid].warnings"] == ["redundancy_restored", "perfect_tests"]
    assert results["proof[restored].warnings"] == ["perfect_tests"]


@pytest.mark.parametrize(
    "step",
    [
        "{kind: availability, life: fix, repair: life}",
        "{kind: system, structure: {life: fix, repair: life}}",
    ],
)
def test_a_life_and_a_repair_that_changed_places_are_refused_or_cautioned(
    run_study, study_error, step
):
    study = f"""
        datasets:
          runs: {{kind: life, values: [900, 1500, 2100, 2600]}}
          jobs: {{kind: life, event: EVENT, values: [4, 6, 9, 15]}}
        steps:
          life: {{kind: fit, data: runs, bounds: fisher}}
          fix: {{kind: fit, data: jobs, bounds: fisher}}
          up: {step}
    """
    assert "a model of repair times" in study_error(study.replace("EVENT", "repair"))
    unmarked = run_study(study.replace("EVENT", "failure"))
    assert "repair_longer_than_life" in unmarked["up.warnings"]
