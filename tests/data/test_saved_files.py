"""What spreadsheets and maintenance systems save. Each file holds the same three orders."""

import base64
import datetime
import gzip
import io
import zipfile

import polars as pl
import pytest
import xlwt

from reliabstudy import StudyError

LOG = (
    "kind: events, file: d.xls, observed: {from: 2020-01-01, to: 2021-01-01}, "
    "columns: {asset: Tag, time: Date, cost: Cost}"
)
RULES = "failure: {Mode: Leak}, renewal: failure, first_life: new"
WORST = "  worst: {kind: bad_actors, data: f, rank_by: cost}"
HEADER = ["Tag", "Date", "Mode", "Cost", "Text"]
ROWS = [
    ["P-1", datetime.date(2020, 3, 4), "Leak", 1250.5, "seal"],
    ["P-2", datetime.date(2020, 7, 19), "Leak", 830, "bearing"],
    ["P-1", datetime.date(2020, 11, 2), "Leak", 0, "gland"],
]
TEXTS = [[str(cell) for cell in row] for row in (HEADER, *ROWS)]
CSV = "".join(",".join(row) + "\n" for row in TEXTS)
TABS = CSV.replace(",", "\t")
HTML = "<table>" + "".join("<tr><td>" + "</td><td>".join(row) + "</td></tr>" for row in TEXTS)
SAP_LIST = """\
18.12.2020   Dynamic List Display   1
-------------------------------------------
|Tag |Date      |Mode|Cost    |Text       |
|-----------------------------------------|
|P-1 |04.03.2020|Leak|1.250,50|seal | o-rg|
|P-2 |19.07.2020|Leak|  830,00|"bearing   |
-------------------------------------------
18.12.2020   Dynamic List Display   2
-------------------------------------------
|Tag |Date      |Mode|Cost    |Text       |
|-----------------------------------------|
|P-1 |02.11.2020|Leak|    0,00|gland      |
|*   |          |    |2.080,50|           |
-------------------------------------------
"""


def xml_workbook():
    def cell(value):
        held = {str: "String", datetime.date: "DateTime"}.get(type(value), "Number")
        text = f"{value}T00:00:00.000" if held == "DateTime" else value
        return f'<Cell><Data ss:Type="{held}">{text}</Data></Cell>'

    rows = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in (HEADER, *ROWS))
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def old_workbook(error=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A", cell_overwrite_ok=True)
    for index, row in enumerate((HEADER, *ROWS)):
        for at, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str="dd/mm/yyyy" if at == 1 else "General")
            sheet.write(index, at, cell, style)
    if error:
        sheet.row(2).set_cell_error(3, "#REF!")
    book.save(content)
    return content.getvalue()


def parquet():
    content = io.BytesIO()
    odd = {"blob": [b"\xff"] * 3, "list": [[1]] * 3, "took": [datetime.timedelta(1)] * 3}
    frame = pl.DataFrame(ROWS, schema=HEADER, orient="row", strict=False)
    frame.hstack(pl.DataFrame(odd)).write_parquet(content)
    return content.getvalue()


SAVED = {
    "SAP list": SAP_LIST,
    "tabs with a leading quote": TABS.replace("seal", '"A" pump'),
    "tabs with stray quotes": TABS.replace("seal", '"seal').replace("gland", 'valve 2"'),
    "tabs with a true line break": TABS.replace("seal", '"two\nlines"'),
    "accounting format": CSV.replace("1250.5", '" $1,250.50 "').replace(",0,", ", $-   ,"),
    "currency codes": CSV.replace(",830", ",830 USD").replace(",1250", ",$1250"),
    "two-row header": CSV.replace("Tag,Date,Mode,Cost,Text", "Tag,Event,,Cost,Text\n,Date,Mode,,"),
    "row of units": CSV.replace("Text\n", "Text\n,,,[USD],\n"),
    "HTML": f"<div>{HTML}</table></div>",
    "HTML inside a layout": f"<html><table><tr><td>Report<td>{HTML}</table></table>",
    "MHTML": (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
        'Content-Transfer-Encoding: base64\nContent-Type: text/html; charset="utf-8"\n\n'
        f"{base64.encodebytes(HTML.encode()).decode()}\n--b--\n"
    ),
    "XML": xml_workbook(),
    "zip": zipped({"d.csv": CSV, "__MACOSX/._d.csv": "x", "README.txt": "Hello"}),
    "zip of two": zipped(
        {"a.csv": CSV[: CSV.index("P-2")], "b.csv": CSV.replace(",".join(TEXTS[1]), "")}
    ),
    "gzip": gzip.compress(CSV.encode()),
    "xls": old_workbook(),
    "Parquet with odd columns": parquet(),
}


@pytest.fixture
def check(rate_of, written):
    def run(content, options=""):
        results = rate_of(LOG + options, {"d.xls": content}, RULES, "time_unit: days", WORST)
        lives = [float(row["time"]) for row in written("f.lives")]
        assert lives == [63, 243, 60, 200, 166]
        assert [results[f"worst.ranking.{rank}.cost"] for rank in (0, 1)] == [1250.5, 830]
        return results

    return run


@pytest.mark.parametrize("form", SAVED)
def test_an_export_reads_the_same_in_every_form(check, form):
    check(SAVED[form])


def test_merged_cells_are_filled_and_a_merged_header_reads(check, workbook):
    def merge(sheet, _):
        for column in "ADE":
            sheet.merge_range(f"{column}1:{column}2", HEADER["ABCDE".index(column)])
        sheet.merge_range("B1:C1", "Event")
        sheet.merge_range("C3:C5", "Leak")

    check(workbook([[], [None, "Date", "Mode"], *ROWS], merge))


def test_a_hidden_sheet_loses_to_a_visible_one(check, workbook):
    def hide(_, book):
        old = book.add_worksheet()
        old.write_row(0, 0, [*HEADER, "restored"])
        old.hide()

    check(workbook([HEADER, *ROWS], hide))


def test_a_stray_far_cell_costs_nothing_and_moves_no_line(check, rate_of, workbook):
    def stray(sheet, _):
        sheet.write("XFD1048576", " ")

    check(workbook([HEADER, *ROWS], stray))
    faulty = workbook([[], HEADER, [], [], ["P-1", "soon", "Leak"]], stray)
    with pytest.raises(StudyError, match=r"d\.xls:5: Date is 'soon'"):
        rate_of(LOG, {"d.xls": faulty}, RULES)


def test_an_error_cell_is_no_blank(check, rate_of, workbook):
    def error_in(cell, value="#REF!"):
        return workbook(
            [HEADER, *ROWS], lambda sheet, _: sheet.write_formula(cell, "=X", None, value)
        )

    for content in (error_in("D3"), old_workbook(error=True)):
        with pytest.raises(StudyError, match=r"d\.xls:3: Cost is '#REF!'"):
            rate_of(LOG, {"d.xls": content}, RULES)
    with pytest.raises(StudyError, match="Tag is '#N/A'"):
        rate_of(LOG, {"d.xls": error_in("A3", "#N/A")}, RULES)
    with pytest.raises(StudyError, match="UNCALCULATED"):
        rate_of(LOG, {"d.xls": error_in("D3", "")}, RULES)
    check(error_in("E3"))


def test_two_currencies_are_never_added(rate_of, workbook):
    def formats(sheet, book):
        sheet.write("D2", 1250, book.add_format({"num_format": "[$€-407]#,##0"}))
        sheet.write("D3", 830, book.add_format({"num_format": '"£"#,##0'}))

    column = CSV.replace("Text", "Currency").replace("seal", "EUR").replace("bearing", "CHF")
    signs = CSV.replace("1250", "$1250").replace("830", "£830")
    for content in (signs, column, workbook([HEADER, *ROWS], formats)):
        with pytest.raises(StudyError, match=r"d\.xls:3: Cost is in"):
            rate_of(LOG, {"d.xls": content}, RULES)


def test_costs_in_another_currency_than_the_studys_are_cautioned(rate_of):
    results = rate_of(LOG, {"d.xls": CSV.replace("830", "£830")}, RULES, "currency: USD")
    assert "other_currency" in results["d.warnings"]


def test_a_quote_that_swallows_rows_of_a_csv_stops_the_run(check, rate_of):
    text = CSV.replace("seal", '"seal').replace("gland", 'valve 2"')
    with pytest.raises(StudyError, match=r"d\.xls:2: .*quoted: false"):
        rate_of(LOG, {"d.xls": text}, RULES)
    check(text, ", quoted: false")


def test_dates_that_excel_half_swapped_are_named_and_can_be_swapped_back(check, rate_of, workbook):
    dates = [datetime.date(2020, 4, 3), "19/07/2020", datetime.date(2020, 2, 11)]
    content = workbook(
        [HEADER, *([row[0], day, *row[2:]] for row, day in zip(ROWS, dates, strict=True))]
    )
    with pytest.raises(StudyError, match=r"Date .*swapped"):
        rate_of(LOG, {"d.xls": content}, RULES)
    check(content, ", swapped_dates: true")


LIVES = "kind: life, file: d.xlsx"


@pytest.mark.parametrize("options", ["", ', decimal: ","'])
def test_number_cells_stay_as_typed_beside_text(rate_of, workbook, options):
    content = workbook([["time"], [2.125], [3.375], ["1,5"]])
    assert rate_of(LIVES + options, {"d.xlsx": content})["d.exposure"] == 7


def test_text_cells_with_a_point_before_three_digits_are_ambiguous(rate_of, workbook):
    with pytest.raises(StudyError, match="decimal"):
        rate_of(LIVES, {"d.xlsx": workbook([["time"], ["1.250"], ["870"]])})


@pytest.mark.parametrize("shown", ["[h]:mm:ss", "h:mm"])
def test_a_duration_cell_is_a_time_in_any_unit(rate_of, workbook, shown):
    def durations(sheet, book):
        sheet.write_column("A2", [1.5, 0.25, 100], book.add_format({"num_format": shown}))

    content = workbook([["time"]], durations)
    assert rate_of(LIVES, {"d.xlsx": content})["d.exposure"] == pytest.approx(101.75 * 24)
    assert rate_of(LIVES + ", unit: days")["d.exposure"] == pytest.approx(101.75 * 24)


def test_a_date_cell_is_no_age(rate_of, workbook):
    with pytest.raises(StudyError, match=r"d\.xlsx:3: .*no number"):
        rate_of(LIVES, {"d.xlsx": workbook([["time"], [2.5], [datetime.date(2020, 5, 1)]])})


def test_columns_of_one_header_are_told_apart_by_number(rate_of):
    files = {"d.xlsx": "Text,Text,time\nseal,north,5\nseal,south,7\n"}
    assert rate_of(LIVES + ", where: {Text (2): south}", files)["d.exposure"] == 7


def test_a_declared_separator_need_not_be_ascii(rate_of):
    results = rate_of("kind: life, file: d.csv", {"d.csv": "sep=§\ntime§x\n1§a\n2§b\n".encode()})
    assert results["d.exposure"] == 3


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("time;x\n12€50;a\n", "no number"),
        ("------------\n|   |\n------------\n", "no rows|no column"),
        ('sep="\ntime"x\n1"a\n2"b\n', "no column|quoted"),
    ],
)
def test_text_that_is_no_table_of_numbers_is_refused(rate_of, text, said):
    with pytest.raises(StudyError, match=said):
        rate_of("kind: life, file: d.csv", {"d.csv": text.encode()})
