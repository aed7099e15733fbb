"""Amounts that rows share, rows that stand twice, and what a file says of its own units."""

import pytest

from reliabstudy import StudyError

LOG = "kind: events, file: d.csv, observed: {from: 2024-01-01, to: 2024-12-31}"
RULES = "failure: {type: CM}, renewal: failure, first_life: new"
RANKED = "  worst: {kind: bad_actors, data: f}\n"
DAYS = "time_unit: days"


def total(results, what):
    return sum(each[what] for each in results["worst.ranking"])


def test_a_merged_or_joined_exposure_needs_a_word_on_whose_it_is(rate_of, workbook):
    rows = [["site", "failures", "exposure"], ["A", 3], ["A", 2], ["B", 4, 2000]]
    files = {
        "d.xlsx": workbook(rows, lambda sheet, _: sheet.merge_range("C2:C3", 1000)),
        "d.csv": "site,failures\nA,3\nA,2\nB,4\n",
        "h.csv": "site,exposure\nA,1000\nB,2000\n",
    }
    for table in ("file: d.xlsx%s", "file: d.csv, join: {file: h.csv, key: site%s}"):
        with pytest.raises(StudyError, match=":2: this exposure stands for several rows"):
            rate_of("kind: counts, " + table % "", files)
        assert rate_of("kind: counts, " + table % ", shared: split")["d.exposure"] == 3000
        assert rate_of("kind: counts, " + table % ", shared: repeat")["d.exposure"] == 4000


@pytest.mark.parametrize("duplicates", ["keep", "exclude"])
def test_a_repeated_row_takes_no_share_of_its_order(rate_of, duplicates):
    files = {
        "d.csv": "asset,time,type,order\n" + 2 * "P1,2024-03-01,CM,1\n" + "P2,2024-05-01,CM,1\n",
        "o.csv": "order,cost,stop\n1,100,48\n",
    }
    dataset = (
        f"{LOG}, join: {{file: o.csv, key: order, shared: split}}, columns: {{downtime: stop}}"
    )
    results = rate_of(dataset, files, f"{RULES}, duplicates: {duplicates}", steps=RANKED)
    assert (total(results, "cost"), total(results, "downtime")) == pytest.approx((100, 48))


def test_a_row_saved_in_two_ways_is_one_row(rate_of):
    files = {
        "d1.csv": "asset,time,type,cost\nP1,2024-06-13,CM,200.50\n",
        "d2.csv": "asset,time,type,cost\np1,13/06/2024,CM,200.5\n",
    }
    dataset = LOG.replace("d.csv", "'d?.csv'")
    results = rate_of(dataset, files, f"{RULES}, duplicates: exclude", steps=RANKED)
    assert total(results, "cost") == 200.5


def test_a_running_unit_in_two_yearly_files_is_named(rate_of):
    files = {
        "d1.csv": "asset,time,status\nA,100,F\nB,200,S\n",
        "d2.csv": "asset,time,status\nB,350,F\nC,565,S\n",
    }
    assert "rows_in_two_files" in rate_of("kind: life, file: 'd?.csv'", files)["d.warnings"]
    files["d2.csv"] = "asset,time,status\nA,350,F\nC,565,S\n"
    assert "rows_in_two_files" not in rate_of("kind: life, file: 'd?.csv'", files)["d.warnings"]


def test_an_empty_file_is_an_asset_that_never_failed(rate_of):
    files = {"P1.csv": "time,type\n2024-03-01,CM\n", "P2.csv": "time,type\n"}
    dataset = LOG.replace("d.csv", "'P?.csv', columns: {asset: file}")
    assert rate_of(dataset, files, RULES, DAYS)["rate.exposure"] == 730


def test_where_finds_the_registers_key_under_another_header(rate_of):
    files = {"d.csv": "asset,time,type\nP1,2024-03-01,CM\n", "a.csv": "Equipment\nP1\nP2\nF1\n"}
    register = "assets: {file: a.csv, columns: {asset: Equipment}}"
    dataset = f"{LOG}, where: {{asset: {{matches: ^P}}}}, {register}"
    assert rate_of(dataset, files, RULES, DAYS)["rate.exposure"] == 730


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("restored", "2024-03-30T22:00+01:00,2024-03-31T10:00+02:00", 11),
        ("restored", "2024-03-30T10:00-06:00,2024-03-30T18:00Z", 2),
        ("stop,Unit", "2024-03-30,90,MIN", 1.5),
        ("stop", "2024-03-30,PT36H15M00S", 36.25),
    ],
)
def test_a_stop_is_as_long_as_its_zones_and_units_say(rate_of, header, cells, hours):
    files = {"d.csv": f"asset,type,time,{header}\nP1,CM,{cells}\n"}
    dataset = LOG + ", columns: {downtime: stop}" * header.startswith("stop")
    assert total(rate_of(dataset, files, RULES, steps=RANKED), "downtime") == pytest.approx(hours)


def test_a_header_in_another_unit_is_told_until_the_dataset_states_its_own(rate_of):
    files = {"d.csv": "failures,exposure\n,(years)\n3,10\n"}
    assert "unit_differs" in rate_of("kind: counts, file: d.csv", files)["d.warnings"]
    assert not rate_of("kind: counts, file: d.csv, unit: years")["d.warnings"]


def test_a_column_of_currency_codes_is_known_under_any_header(rate_of):
    files = {"d.csv": "asset,time,type,cost,CCY\nP1,2024-03-01,CM,9,USD\nP1,2024-04-01,CM,9,JPY\n"}
    with pytest.raises(StudyError, match=r"d\.csv:3: cost is in JPY"):
        rate_of(f"{LOG}, columns: {{cost: cost}}", files, RULES)


def test_a_history_whose_header_names_another_unit_gets_a_caution(rate_of):
    history = "kind: recurrent, file: d.csv, columns: {time: Age (days)}"
    files = {"d.csv": "Age (days),status\n3,failed\n9,end\n"}
    assert "unit_differs" in rate_of(history, files)["d.warnings"]
    stated = rate_of(f"{history}, unit: days", files)
    assert stated["d.exposure"] == 9 * 24
    assert "unit_differs" not in stated["d.warnings"]
