"""Small studies around one table, and workbooks to put in them."""

import csv
import io

import pytest
import xlsxwriter


@pytest.fixture
def rate_of(run_study):
    """Run one dataset `d` through a constant rate, and through a definition `f` if it is a log."""

    def run(dataset, files=None, rules=None, head="", steps=""):
        definition = f"definitions:\n  f: {{data: d, {rules}}}\n" if rules else ""
        rate = f"  rate: {{kind: constant_rate, data: {'f' if rules else 'd'}}}\n"
        return run_study(
            f"{head}\ndatasets:\n  d: {{{dataset}}}\n{definition}steps:\n{rate}{steps}", files
        )

    return run


@pytest.fixture
def workbook():
    """The bytes of an .xlsx file, which `fill` writes given its first sheet and the book."""

    def make(rows=(), fill=None):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
            sheet = book.add_worksheet()
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
            if fill:
                fill(sheet, book)
        return content.getvalue()

    return make


@pytest.fixture
def written(tmp_path):
    """The rows of one of the run's CSV tables."""

    def read(name):
        with (tmp_path / f"out/tables/{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return read
