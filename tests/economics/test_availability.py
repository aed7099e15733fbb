import math

import pytest

STEPS = """
costs:
  lost: {downtime_cost: 10}
steps:
  life: {kind: assumed, distribution: exponential, parameters: {rate: 0.002}}
  fix: {kind: assumed, distribution: exponential, parameters: {rate: 0.05}}
  uptime:
    kind: availability
"""


def test_the_three_availabilities_match_a_count_over_a_thousand_running_hours(run_study):
    # Two failures of 20 hours, each with a wait of 30, and four stops of 5 hours.
    results = run_study(
        STEPS
        + """
    life: life
    repair: fix
    preventive: {every: 250, duration: 5}
    delay: 30
    at: 20
    costs: lost
""",
        report=True,
    )
    assert results["uptime.inherent"] == pytest.approx(1000 / 1040)
    assert results["uptime.achieved"] == pytest.approx(1000 / 1060)
    assert results["uptime.operational"] == pytest.approx(1000 / 1120)
    assert results["uptime.downtime_cost_per_year"] == pytest.approx(87_660 * 120 / 1120)
    assert results["uptime.at.0.availability"] == pytest.approx((25 + math.exp(-1.04)) / 26)


def test_the_modified_availability_is_refused_outside_its_range(run_study):
    results = run_study(
        STEPS
        + """
    life: life
    repair_time: 20
    preventive: {every: 168, duration: 0}
    delay: 72
    operating_cycle: 2160
    modified: {design_life: 448.63, expected_failures: 30}
    cycles: [[63.17, 4], [3379.67, 288.58]]
"""
    )
    assert results["uptime.cycles.0.modified"] == pytest.approx(0.99960, abs=5e-6)
    assert results["uptime.cycles.1.modified"] is None
    assert results["uptime.warnings"] == ["modified_out_of_range"]


@pytest.mark.parametrize(
    ("clock", "share", "run"), [("operating", 1000 / 1040, 300), ("calendar", 0.96, 290)]
)
def test_a_log_gives_its_own_share_of_uptime(run_study, clock, share, run):
    results = run_study(
        f"""
datasets:
  log: {{kind: recurrent, file: log.csv}}
steps:
  uptime: {{kind: availability, data: log, clock: {clock}}}
""",
        {"log.csv": "asset,time,status,downtime\nA,100,failed,10\nA,400,failed,30\nA,1000,end,\n"},
    )
    assert results["uptime.inherent"] == pytest.approx(share)
    assert results["uptime.inherent.lower"] < share < results["uptime.inherent.upper"]
    assert results["uptime.cycles.1.uptime"] == run


def test_a_life_without_a_repair_is_refused(study_error):
    assert "repair_time" in study_error(STEPS + "    life: life")


def test_a_renewing_stop_gives_the_availability_of_age_replacement(run_study):
    results = run_study("""
        steps:
          life: {kind: assumed, parameters: {shape: 2, scale: 100}}
          up:
            kind: availability
            life: life
            repair_time: 20
            preventive: {every: 50, duration: 2, renews: true}
    """)
    running, failing = 100 * math.sqrt(math.pi) / 2 * math.erf(0.5), 1 - math.exp(-0.25)
    stopped = 20 * failing + 2 * (1 - failing)
    assert results["up.achieved"] == pytest.approx(running / (running + stopped))


def test_availability_by_age_is_not_dropped_in_silence_under_minimal_repair(run_study):
    rows = (f"P{asset},{age + asset},leak" for asset in range(4) for age in (40, 65, 80, 92))
    results = run_study(
        """
        datasets:
          log: {kind: events, file: log.csv, observed: {from: 0, to: 100}}
        definitions:
          leaks: {data: log, failure: {mode: leak}, renewal: none, first_life: new}
        steps:
          life: {kind: fit, data: leaks, bounds: fisher}
          fix: {kind: assumed, distribution: exponential, parameters: {rate: 1}}
          up:
            kind: availability
            life: life
            repair: fix
            at: [10]
            preventive: {every: 50, duration: 1, renews: true}
        """,
        {"log.csv": "\n".join(["asset,time,mode", *rows])},
    )
    assert "no_point_availability" in results["up.warnings"]
