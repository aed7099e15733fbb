"""The study that `init` writes runs as it is, on sensible guesses."""

from reliabstudy.data.starter.draft import starter_study


def test_a_breakdown_flag_beats_the_commonest_order_type(run_study):
    rows = [f"P{n % 3},2020-{n + 1:02}-15,PM02,,EUR,10" for n in range(12)]
    rows += [f"P{n % 3},2020-{n + 4:02}-20,PM01,X,EUR,900" for n in range(5)]
    export = "\n".join(
        ["Equipment,Start date,Type,Breakdown,Currency,Total cost", *rows, ",,,,,4620"]
    )
    results = run_study(starter_study(export.encode(), "orders.csv"), {"orders.csv": export})
    assert results["rate.failures"] == 5
    assert results["worst.ranking.0.cost"] == 1800
    assert results.data["currency"] == "EUR"


def test_a_fleet_without_failures_gets_weibayes(run_study):
    export = "Tag,Age,Status\nG1,3,running\nG2,4,running\nG3,12,running\n"
    results = run_study(starter_study(export.encode(), "units.csv"), {"units.csv": export})
    assert results.complete
    assert round(results["life.parameters.scale"], 9) == 13  # the root of 9 + 16 + 144
