"""Meters, shares of use and downtime. Day 0 is 1 January 2021."""

import datetime
import random

import numpy as np
import pytest

from reliabstudy import StudyError

LOG = "kind: events, file: d.csv, observed: {from: 2021-01-01, to: 2021-04-11}"
METERED = f"{LOG}, meters: {{file: m.csv}}"
RULES = "failure: {code: F}, renewal: failure, first_life: new"


def day(number):
    return datetime.date(2021, 1, 1) + datetime.timedelta(number)


def table(header, *rows):
    return header + "\n" + "".join(f"{tag},{day(at)},{value}\n" for tag, at, value in rows)


def files(readings, *failures):
    log = table("asset,time,code", *((tag, at, "F") for tag, at in failures))
    return {"d.csv": log, "m.csv": table("asset,time,reading", *readings)}


def test_ages_are_the_meters_advance_between_events(rate_of, written):
    rng = random.Random(2)
    readings, failures, expected = [], [], []
    for tag in "ABCD":
        days = sorted({-5, 110, *rng.sample(range(100), 6)})
        hours = np.cumsum([rng.uniform(1, 24) * gap for gap in np.diff(days, prepend=-900)])
        own = sorted(rng.sample(range(1, 100), 3))
        readings += [(tag, at, value) for at, value in zip(days, hours, strict=True)]
        failures += [(tag, at) for at in own]
        expected += np.diff(np.interp([0, *own, 100], days, hours)).tolist()
    rng.shuffle(readings)
    results = rate_of(METERED, files(readings, *failures), RULES)
    assert [float(row["time"]) for row in written("f.lives")] == pytest.approx(expected)
    assert results["rate.exposure"] == pytest.approx(sum(expected))
    assert results["d.use"] == pytest.approx(sum(expected) / 9600)
    in_days = rate_of(
        METERED.replace("m.csv", "m.csv, unit: hours"), None, RULES, "time_unit: days"
    )
    assert in_days["rate.exposure"] == pytest.approx(sum(expected) / 24)


@pytest.mark.parametrize(
    ("readings", "hours", "caution"),
    [
        ([(0, 5000), (50, 5500), (100, 300)], 800, "meter_reset"),
        ([(20, 100), (70, 600)], 1000, "outside_meter_readings"),
        (
            [(0, 0), (20, 200), (40, 400), (60, 60_000), (80, 60_200), (100, 60_400)],
            1000,
            "meter_too_fast",
        ),
    ],
)
def test_a_meter_that_falls_jumps_or_stops_short_is_cautioned(rate_of, readings, hours, caution):
    results = rate_of(METERED, files([("A", *each) for each in readings], ("A", 30)), RULES)
    assert results["rate.exposure"] == pytest.approx(hours)
    assert caution in results["d.warnings"]


def test_hours_are_not_taken_for_days(rate_of):
    with pytest.raises(StudyError, match="faster than the calendar"):
        rate_of(
            METERED, files([("A", 0, 0), ("A", 100, 1200)], ("A", 30)), RULES, "time_unit: days"
        )


def test_a_dated_log_can_age_in_cycles(rate_of):
    given = files([("A", 0, 0), ("A", 100, 1e7)], ("A", 30))
    assert rate_of(METERED, given, RULES, "time_unit: cycles")["rate.exposure"] == pytest.approx(
        1e7
    )


def test_a_share_of_use_serves_where_there_is_no_meter(rate_of):
    given = files([("007", 0, 0), ("007", 100, 1200)], ("7", 30))
    given["r.csv"] = "asset,share\n7,1\nB,25%\nC,\n"
    results = rate_of(f"{METERED}, assets: {{file: r.csv, columns: {{use: share}}}}", given, RULES)
    assert results["rate.exposure"] == pytest.approx(1200 + 600 + 1200)
    assert "use_not_known" in results["d.warnings"]


def test_a_due_date_follows_the_last_years_use(rate_of):
    readings = [("A", -2000, 0), ("A", -300, 40_000), ("A", 100, 42_400)]
    steps = (
        "  m: {kind: assumed, distribution: weibull, parameters: {shape: 3, scale: 9000}}\n"
        "  best: {kind: age_replacement, model: m, costs: c, fleet: f, turnarounds: [3423]}\n"
        "costs: {c: {planned: 1, unplanned: 10}}"
    )
    results = rate_of(METERED, files(readings, ("A", 30)), RULES, steps=steps)
    assert results["best.due.0.due_in"] == pytest.approx(3423 - 70 * 6)
    assert results["best.due.0.date"] == str(day(100 + 500))


STOPS = "kind: events, file: d.csv, observed: {from: 0, to: 1000}"
NO_RENEWAL = "failure: {code: F}, renewal: none, first_life: new"
UP = "  up: {kind: availability, data: f}"


@pytest.mark.parametrize("seed", range(3))
def test_stops_that_overlap_count_once(rate_of, seed):
    rng = random.Random(seed)
    stops = [(rng.choice("AB"), rng.randrange(1000), rng.randint(1, 90)) for _ in range(30)]
    down = {(tag, hour) for tag, at, length in stops for hour in range(at, min(at + length, 1000))}
    log = "asset,time,code,minutes\n" + "".join(f"{tag},{at},F,{60 * n}\n" for tag, at, n in stops)
    dataset = f"{STOPS}, columns: {{downtime: minutes}}, downtime_unit: minutes"
    results = rate_of(dataset, {"d.csv": log}, NO_RENEWAL, steps=UP)
    assert results["up.inherent"] == pytest.approx(1 - len(down) / 2000)
    assert "overlapping_stops" in results["f.warnings"]


@pytest.mark.parametrize("length", ["36:15", "36:15:00", "1 days 12:15:00.000", "36.25"])
def test_a_downtime_may_be_written_as_a_duration(rate_of, length):
    log = {"d.csv": f"asset,time,code,stop\nA,10,F,{length}\n"}
    results = rate_of(f"{STOPS}, columns: {{downtime: stop}}", log, NO_RENEWAL)
    assert results["rate.exposure"] == pytest.approx(1000 - 36.25)


def test_a_downtime_in_years_for_want_of_a_unit_is_cautioned(rate_of):
    log = {"d.csv": "asset,time,code,stop\nA,10,F,24\n"}
    results = rate_of(f"{STOPS}, columns: {{downtime: stop}}", log, NO_RENEWAL, "time_unit: years")
    assert "downtime_unit_assumed" in results["d.warnings"]


def test_two_readings_on_one_day_are_the_old_meters_last_and_the_new_ones_first(rate_of):
    readings = [("A", 0, 100), ("A", 40, 50), ("A", 40, 900), ("A", 100, 1250)]
    results = rate_of(METERED, files(readings, ("A", 10)), RULES)
    assert results["rate.exposure"] == pytest.approx(800 + 1200)
    assert "meter_reset" in results["d.warnings"]


@pytest.mark.parametrize("slip", [2, 4])
def test_an_extra_digit_on_an_odometer_is_not_believed(rate_of, slip):
    readings = [("A", 25 * n, (100 + 10 * n) * (10 if n == slip else 1)) for n in range(5)]
    results = rate_of(METERED, files(readings, ("A", 10)), RULES, "time_unit: km")
    assert results["rate.exposure"] == pytest.approx(40)
    assert "meter_too_fast" in results["d.warnings"]
