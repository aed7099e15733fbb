"""Studies that are valid, and probably not what their authors meant."""

import json

import pytest

LIFE = "steps: {life: {kind: assumed, parameters: {shape: 2, scale: 100}}}"


@pytest.mark.parametrize(
    ("values", "lives", "slipped"),
    [("[1,900, 2,600]", 4, True), ("[1900, 2600]", 2, False), ("[1, 900, 2, 600]", 4, False)],
)
def test_thousands_separators_in_a_list_are_cautioned(run_study, values, lives, slipped):
    results = run_study(f"""
        datasets: {{d: {{kind: life, values: {values}}}}}
        steps: {{look: {{kind: describe, data: d}}}}
    """)
    assert results["look.count"] == lives
    assert ("thousands_in_list" in results["d.warnings"]) == slipped


@pytest.mark.parametrize(
    ("title", "cautions"),
    [("Pump #3 seals", ["cut_at_hash"]), ('"Pump #3 seals"', []), ("Pump  # to be renamed", [])],
)
def test_a_steps_title_that_a_hash_cuts_short_is_cautioned(run_study, title, cautions):
    results = run_study(f"""
        steps:
          life:
            kind: assumed
            title: {title}
            parameters: {{shape: 2, scale: 100}}
    """)
    assert results["life.warnings"] == cautions


def test_the_studys_own_title_cut_at_a_hash_is_named_on_page_one(run_study):
    results = run_study(f"title: Pump #3 seals\n{LIFE}")
    assert "Put the whole text in quotes" in json.dumps(results.data["summary"])


@pytest.mark.parametrize(
    ("unit", "fields", "cautions"),
    [
        ("months", "", ["downtime_unit_assumed"]),
        ("months", ", downtime_unit: months", []),
        ("hours", "", []),
    ],
)
def test_an_outage_of_24_months_needs_its_unit_confirmed(run_study, unit, fields, cautions):
    costs = f"costs: {{job: {{downtime_cost: 500, unplanned_downtime: 24{fields}}}}}"
    assert run_study(f"time_unit: {unit}\n{costs}\n{LIFE}")["job.warnings"] == cautions


@pytest.mark.parametrize("kind", ["age_replacement", "block_replacement"])
def test_planned_work_that_costs_more_than_a_failure_is_cautioned(run_study, kind):
    results = run_study(f"""
        costs: {{job: {{planned: 5000, unplanned: 4000}}}}
        steps:
          life: {{kind: assumed, parameters: {{shape: 4, scale: 100}}}}
          best: {{kind: {kind}, model: life, costs: job}}
    """)
    assert results["best.recommendation"] == "run to failure"
    assert "planned_above_unplanned" in results["best.warnings"]
