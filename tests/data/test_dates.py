"""Dates and times, split or whole, by detection or by pattern."""

import datetime

import pytest

from reliabstudy import StudyError

RULES = "failure: {asset: A}, renewal: failure, first_life: new"
LOG = "kind: events, file: d.csv, observed: {from: 2024-05-01, to: 2024-05-31}"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("date, clock", "14.05.2024;06:30:00"),
        ("date, clock", "2024-05-14 00:00:00;6:30 a. m."),
        ("date, clock", "20240514;063000"),
        ("date, clock", "20240514;630"),
        ("date, clock", "45426;0.270833333"),
        ("date, hour, minute", "2024-05-14;6;30"),
        ("year, month, day, clock", "2024;5;14;06:30"),
        ("year, month, day, hour, minute", "2024;May;14;6;30"),
    ],
)
def test_a_time_may_be_split_over_columns(rate_of, written, headers, cells):
    log = f"asset;{headers.replace(', ', ';')}\nA;{cells}\n"
    rate_of(f"{LOG}, columns: {{time: [{headers}]}}", {"d.csv": log}, RULES)
    assert float(written("f.lives")[0]["time"]) == pytest.approx(13 * 24 + 6.5)


def test_a_workbooks_date_and_time_cells_add_up(rate_of, written, workbook):
    def clock(sheet, book):
        sheet.write("C2", datetime.time(6, 30), book.add_format({"num_format": "hh:mm"}))

    content = workbook([["asset", "date", "clock"], ["A", datetime.date(2024, 5, 14)]], clock)
    rate_of(f"{LOG}, columns: {{time: [date, clock]}}", {"d.csv": content}, RULES)
    assert float(written("f.lives")[0]["time"]) == pytest.approx(13 * 24 + 6.5)


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("2024;2;30;06:00", "no such day"),
        ("2024;5;1e30;06:00", "no such day"),
        ("2024;5;14;25:00", "no time of day"),
        ("14;5;2024;", "year, month"),
    ],
)
def test_a_faulty_part_of_a_time_is_named(rate_of, cells, said):
    with pytest.raises(StudyError, match=said):
        rate_of(
            f"{LOG}, columns: {{time: [a, b, c, d]}}",
            {"d.csv": f"asset;a;b;c;d\nA;{cells}\n"},
            RULES,
        )


@pytest.mark.parametrize(
    ("dates", "pattern", "first", "hours"),
    [
        (("13.03.69", "14.03.69"), "%d.%m.%y", "1969-03-13", 24),
        (("13.03.68", "14.03.68"), "%d.%m.%y", "2068-03-13", 24),
        (("13.03.21", "14.03.2021"), "%d.%m.%Y", "2021-03-13", 24),
        (
            ("27.03.2021 00:30 +01:00", "29.03.2021 00:30 +02:00"),
            "%d.%m.%Y %H:%M %z",
            "2021-03-27",
            47,
        ),
    ],
)
def test_a_pattern_and_detection_agree_on_centuries_and_zones(
    rate_of, dates, pattern, first, hours
):
    log = {"d.csv": "asset;time\n" + "".join(f"A;{date}\n" for date in dates)}
    for given in ("", f", date_format: '{pattern}'"):
        results = rate_of(f"kind: events, file: d.csv, observed: per_asset{given}", log, RULES)
        assert (results["d.first"], results["f.exposure"]) == (first, pytest.approx(hours))


def registered(rate_of, installed, retired=""):
    files = {
        "d.csv": "asset;time\nA;2024-05-14\n",
        "r.csv": f"asset;installed;retired\nA;{installed};{retired}\n",
    }
    rules = RULES.replace(": new", ": since_installed")
    return rate_of(f"{LOG}, assets: {{file: r.csv}}", files, rules, "time_unit: days")


def test_an_installation_of_67_lies_in_1967(rate_of, written):
    registered(rate_of, "15.03.67")
    age = datetime.date(2024, 5, 14) - datetime.date(1967, 3, 15)
    assert float(written("f.lives")[0]["time"]) == pytest.approx(age.days)
    with pytest.raises(StudyError, match=r"r\.csv:2: .*2067"):
        registered(rate_of, "15.03.2067")


@pytest.mark.parametrize(
    "never",
    [
        "00.00.0000 00:00:00",
        "0000-00-00",
        "00000000",
        "0",
        "1900-01-01",
        "30.12.1899",
        "31.12.9999",
        "0001-01-01T00:00:00",
    ],
)
def test_a_zero_date_retires_nothing(rate_of, never):
    assert registered(rate_of, "15.03.2015", never)["f.exposure"] == pytest.approx(30)


def test_the_first_of_each_month_is_not_the_start_of_each_january(rate_of):
    rows = "".join(f"A;01/{month:02}/{year}\n" for year in (2020, 2021) for month in range(1, 13))
    results = rate_of(
        "kind: events, file: d.csv, observed: per_asset", {"d.csv": "asset;time\n" + rows}, RULES
    )
    assert results["d.last"] == "2021-12-01"


@pytest.mark.parametrize(
    ("clocks", "hours"),
    [
        (("0.25", "0.5", "0.375"), [6, 12, 9]),
        (("6.25", "0.5", "7.75"), [6.25, 0.5, 7.75]),
        (("6.15", "0.30", "7.45"), [6.25, 0.5, 7.75]),
    ],
)
def test_the_times_of_day_in_a_file_are_all_read_in_one_way(rate_of, written, clocks, hours):
    rows = "".join(f"{tag},2024-05-01,{each}\n" for tag, each in zip("ABC", clocks, strict=True))
    rate_of(
        f"{LOG}, columns: {{time: [date, clock]}}",
        {"d.csv": f"asset,date,clock\n{rows}"},
        "failure: {asset: [A, B, C]}, renewal: failure, first_life: new",
    )
    ages = [float(each["time"]) for each in written("f.lives") if each["status"] == "failed"]
    assert ages == pytest.approx(hours)
