"""Lives from dates and from inspection sheets, and failures at age zero."""

import pytest

from reliabstudy import StudyError

LIVES = "kind: life, file: d.csv"
DAYS = "time_unit: days"
MISSION = (
    "  m: {kind: assumed, distribution: exponential, parameters: {rate: 1}}\n"
    "  next: {kind: risk_ranking, model: m, fleet: d, horizon: 1}"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "start,end,failed\n2023-01-01,2023-01-20,2023-01-11\n2023-01-01,2023-01-21,\n2023-01-01,2023-01-31,",
            "",
        ),
        (
            "start,end,failed\n2023-01-01,2023-01-11,X\n2023-01-01,2023-01-21,\n2023-01-01,,",
            ", as_of: 2023-01-31",
        ),
        (
            "In,Out,Why\n2023-01-01,2023-01-11,leak\n2023-01-01,2023-01-21,PM\n2023-01-01,,",
            ", as_of: 2023-01-31, columns: {start: In, end: Out, status: Why}, "
            "status: {failed: leak, suspended: PM}",
        ),
    ],
)
def test_dates_give_ages_and_only_units_still_there_are_the_fleet(rate_of, text, options):
    results = rate_of(LIVES + options, {"d.csv": text}, head=DAYS, steps=MISSION)
    assert (results["d.failures"], results["d.suspensions"], results["d.exposure"]) == (1, 2, 60)
    assert [unit["age"] for unit in results["next.ranking"]] == [30]


@pytest.mark.parametrize(
    ("row", "options", "said"),
    [
        ("2023-01-01,", "", "as_of"),
        ("2023-02-01,2023-01-01", "", r"d\.csv:2: this ends before"),
        ("2023-01-01,2023-03-01", ", as_of: 2023-02-01", r"d\.csv:2: .*after as_of"),
    ],
)
def test_dates_that_give_no_age_are_refused(rate_of, row, options, said):
    with pytest.raises(StudyError, match=said):
        rate_of(LIVES + options, {"d.csv": f"start,end\n{row}\n"}, head=DAYS)


def test_two_ages_alone_say_what_a_status_would(rate_of):
    fit = "  life: {kind: fit, data: d, bounds: fisher}"
    implied = "time,upper,count\n*,5,4\n5,10,9\n12,12,1\n15,inf,20\n18,,3\n"
    stated = "time,upper,count,status\n5,,4,left\n5,10,9,interval\n12,,1,F\n15,,20,S\n18,,3,S\n"
    found = [
        rate_of(LIVES, {"d.csv": text}, steps=fit)["life.parameters"] for text in (implied, stated)
    ]
    assert found[0] == found[1]


@pytest.mark.parametrize(
    ("text", "named", "role"),
    [
        ("time,qty\n400,1\n500,40\n", "qty", "count"),
        ("time,No. of units\n400,1\n500,40\n", "No. of units", "count"),
        ("time,Result\n400,Broken\n500,Running\n", "Result", "status"),
        ("time,IsCensored\n400,0\n500,1\n", "IsCensored", "status"),
    ],
)
def test_an_unused_count_or_status_is_on_page_one_until_it_is_settled(rate_of, text, named, role):
    assert named in " ".join(rate_of(LIVES, {"d.csv": text}).data["summary"]["cautions"])
    assert rate_of(f"{LIVES}, columns: {{{role}: null}}")["d.warnings"] == []


def test_a_failure_at_age_zero_counts_wherever_it_can(run_study):
    results = run_study(
        """
        datasets:
          d: {kind: life, values: [0, 5, 9, 14, -30]}
          started: {kind: life, values: [5, 9, 14, -30]}
        steps:
          curve: {kind: kaplan_meier, data: d, at: [0, 5]}
          rate: {kind: constant_rate, data: d}
          known: {kind: weibayes, data: d, shape: 2}
          chance: {kind: fit, data: d, distribution: exponential}
          life: {kind: fit, data: [d, started], bounds: fisher}
          choice: {kind: select_distribution, data: d}
          plain: {kind: describe, data: d}
        """,
        report=True,
    )
    assert [results[f"curve.at.{at}.reliability"] for at in (0, 1)] == pytest.approx([0.8, 0.6])
    assert results["rate.rate"] == pytest.approx(4 / 58)
    assert results["chance.parameters.rate"] == pytest.approx(4 / 58)
    assert results["known.parameters.scale"] == pytest.approx(((25 + 81 + 196 + 900) / 4) ** 0.5)
    assert results["life[d].parameters"] == results["life[started].parameters"]
    assert any("Keep those rows" in each for each in results.data["summary"]["cautions"])


def test_a_failure_on_the_day_of_installation_counts_in_a_log(run_study):
    results = run_study(
        """
        datasets:
          log:
            kind: events
            observed: {from: 0, to: 100}
            rows:
              - {asset: A, time: 20, cost: 900}
              - {asset: A, time: 70, cost: 10}
              - {asset: B, time: 60, cost: 50}
            assets: {rows: [{asset: A, installed: 20}, {asset: B, installed: 0}]}
        definitions:
          f: {data: log, failure: {asset: [A, B]}, renewal: failure, first_life: since_installed}
        steps:
          curve: {kind: kaplan_meier, data: f, at: [1]}
          worst: {kind: bad_actors, data: f, rank_by: cost}
          mean: {kind: mean_cumulative, data: f, at: [1]}
          growth: {kind: crow_amsaa, data: f}
          trend: {kind: trend_test, data: f}
        """,
        report=True,
    )
    assert results["curve.at.0.reliability"] == pytest.approx(4 / 5)
    assert results["worst.ranking.0.cost"] == 910
    assert results["mean.at.0.mean"] == 0.5
    assert "failure_at_zero" in results["growth.warnings"]


def test_an_inspection_sheet_without_a_find_has_no_failure(rate_of):
    files = {"d.csv": "Last OK,Found\n100,\n150,\n"}
    results = rate_of(f"{LIVES}, columns: {{time: Last OK, upper: Found}}", files)
    assert (results["d.failures"], results["d.suspensions"]) == (0, 2)


def test_the_year_9999_is_no_end_and_one_column_settles_the_order_of_another(rate_of):
    files = {"d.csv": "start,end,failed\n01.02.2024,15.02.2024,Yes\n01.03.2024,31.12.9999,No\n"}
    results = rate_of(f"{LIVES}, as_of: 2024-03-11", files, head=DAYS)
    assert (results["d.failures"], results["d.exposure"]) == (1, 24)


def test_meter_readings_are_not_taken_for_dates(rate_of):
    with pytest.raises(StudyError, match="or a meter reading"):
        rate_of(LIVES, {"d.csv": "start,end\n12000,15500\n20400,31000\n"})


def test_failures_that_all_came_at_age_zero_are_described(rate_of):
    files = {"d.csv": "time,status\n0,F\n0,F\n9,S\n"}
    assert rate_of(LIVES, files, steps="  all: {kind: describe, data: d}")["all.mean"] == 0


def test_a_failure_in_the_year_9999_has_not_happened(rate_of):
    files = {"d.csv": "start,failed\n2024-01-01,2024-01-11\n2024-01-01,9999-12-31\n"}
    results = rate_of(f"{LIVES}, as_of: 2024-01-21", files, head=DAYS)
    assert (results["d.failures"], results["d.exposure"]) == (1, 10 + 20)
    with pytest.raises(StudyError, match="still running"):
        rate_of(LIVES, files)


def test_one_status_may_list_a_code_in_two_spellings(rate_of):
    files = {"d.csv": "time,status\n1,Broke\n2,BROKE\n3,S\n"}
    assert rate_of(f"{LIVES}, status: {{failed: [Broke, BROKE]}}", files)["d.failures"] == 2
