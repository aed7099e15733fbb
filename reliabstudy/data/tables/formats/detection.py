"""The format of a file, told from its content, since many an .xls export is something else."""

from collections.abc import Sequence
from dataclasses import replace

from reliabstudy.data.tables.formats import markup
from reliabstudy.data.tables.formats.archives import GZIP, members
from reliabstudy.data.tables.formats.decoding import decode
from reliabstudy.data.tables.formats.delimited import read_delimited
from reliabstudy.data.tables.formats.grid import Grid, Request
from reliabstudy.data.tables.formats.parquet import read_parquet
from reliabstudy.data.tables.formats.sap_list import is_sap_list, sap_cells
from reliabstudy.data.tables.formats.sheets import Sheet, read_sheets
from reliabstudy.data.tables.formats.workbooks import read_workbook
from reliabstudy.data.tables.layout import Layout

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_grids(content: bytes, request: Request) -> list[Grid]:
    """A file's table; or several, from an archive or from listed sheets."""
    if (packed := members(content, request)) is None:
        return _read_unpacked(content, request)
    if not packed:
        raise request.error("this archive holds no table. Check the export.")
    grids = []
    for member, inner in packed.items():
        part = member if len(packed) > 1 else ""
        inside = replace(request, name=f"{request.name}[{part}]") if part else request
        if member and inner.startswith(GZIP):
            (inner,) = (members(inner, inside) or {}).values()
        for grid in _read_unpacked(inner, inside):
            grids.append(replace(grid, part=", ".join(filter(None, (part, grid.part)))))
    return grids


def _read_unpacked(content: bytes, request: Request) -> list[Grid]:
    if content.startswith(b"PAR1") and content.endswith(b"PAR1"):
        return [read_parquet(content, request)]
    if content.startswith(_WORKBOOK_MARKS):
        return read_workbook(content, request)
    stated = request.spec.encoding
    if markup.is_web_archive(content):
        pages = [
            decode(page, request.name, stated or own) for page, own in markup.web_pages(content)
        ]
        return _read_html(pages, request)
    text, encoding = decode(content, request.name, stated or markup.declared_encoding(content))
    if markup.is_xml_workbook(text):
        return read_sheets(markup.xml_sheets(text, request), Layout("XML", encoding), request)
    if markup.is_markup(text):
        return _read_html([(text, encoding)], request)
    if is_sap_list(text):
        sheet = Sheet("list", lambda: sap_cells(text))
        return read_sheets([sheet], Layout("SAP list", encoding), request)
    return [read_delimited(text, encoding, request)]


def _read_html(pages: Sequence[tuple[str, str]], request: Request) -> list[Grid]:
    if not (sheets := markup.html_sheets("".join(text for text, _ in pages), request)):
        raise request.error("this page holds no table. Save the table as .xlsx or CSV.", 1)
    return read_sheets(sheets, Layout("HTML", pages[0][1]), request)
