"""Look-up tables, as Excel Tables.

XlsxWriter writes the header and the first row. The other rows are spliced into its output as XML,
a column at a time, which is several times faster than writing them cell by cell.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlstruct.model import Floats, Ints, ModelError
from xlstruct.report.ranges import address, column_letters
from xlstruct.report.sheet import TABLE_TOP, Align, Style
from xlstruct.report.table import Labels, Table
from xlstruct.xlsx.render_styles import Formats

_LAST_ROW = 1_048_576
_BATCH = 20_000  # rows held as text at one time
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def last_row(table: Table) -> int:
    """An Excel Table has at least one row, so an empty table has a blank one."""
    return TABLE_TOP + max(len(table), 1)


def write_head(worksheet: Any, table: Table, codes: Sequence[str], formats: Formats) -> None:
    if last_row(table) >= _LAST_ROW:
        raise ModelError(
            f"XS_{table.name} would have {len(table):,} rows, more than a sheet holds. "
            "Use fewer stations, cases or combinations."
        )
    headers, described = _distinct(table.headers), []
    for col, (column, code) in enumerate(zip(table.columns, codes, strict=True)):
        is_text = isinstance(column.values, Labels)
        align: Align = "left" if is_text else "right"
        body = Style("plain", align, code, indent=int(is_text and col > 0))
        header = body._replace(
            role="header", bold=True, rules="b", number_format="General", wrap=True
        )
        described.append({"header": headers[col], "header_format": formats.of(header)})
        unit = formats.of(body._replace(role="unit", number_format="General"))
        if column.unit:
            worksheet.write_string(TABLE_TOP - 1, col, column.unit, unit)
        worksheet.write_blank(TABLE_TOP + 1, col, None, formats.of(body))
    options = {"name": f"XS_{table.name}", "columns": described, "style": None, "autofilter": False}
    worksheet.add_table(TABLE_TOP, 0, TABLE_TOP + 1, len(headers) - 1, options)


def with_body(sheet_xml: str, table: Table) -> Iterator[str]:
    """The sheet, in pieces, with the table's rows for the blank one, whose styles they take."""
    first = TABLE_TOP + 2
    blank = re.search(rf'<row r="{first}".*?</row>', sheet_xml)
    if blank is None or not len(table):
        yield sheet_xml
        return
    extent = rf"\g<1>{last_row(table) + 1}"
    yield re.sub(r'(<dimension ref="\w+:[A-Z]+)\d+', extent, sheet_xml[: blank.start()])
    styles = re.findall(r'<c r="\w+" s="(\d+)"', blank[0])
    endings = [_endings(c.values, style) for c, style in zip(table.columns, styles, strict=True)]
    starts = [f'<c r="{column_letters(col)}' for col in range(len(styles))]
    for top in range(0, len(table), _BATCH):
        rows = slice(top, min(top + _BATCH, len(table)))
        numbers = list(map(str, range(first + rows.start, first + rows.stop)))
        pieces = np.empty((len(numbers), 3 * len(starts) + 4), dtype=object)
        pieces[:, 1::3] = np.array(numbers, dtype=object)[:, None]  # in the row and each cell
        pieces[:, 0], pieces[:, 2], pieces[:, -1] = '<row r="', '">', "</row>"
        pieces[:, 3:-1:3] = np.array(starts, dtype=object)
        for col, ending in enumerate(endings):
            pieces[:, 3 * col + 5] = ending(rows)
        yield "".join(pieces.ravel().tolist())
    yield sheet_xml[blank.end() :]


def with_extent(table_xml: str, table: Table) -> str:
    extent = f"A{TABLE_TOP + 1}:{address(last_row(table), len(table.columns) - 1)}"
    return re.sub(r' ref="[^"]*"', f' ref="{extent}"', table_xml, count=1)


def _endings(values: Floats | Ints | Labels, style: str) -> Callable[[slice], NDArray[Any]]:
    """Gives what follows the address in each cell of some rows."""
    start = f'" s="{style}"'
    if isinstance(values, Labels):
        texts = [f'{start} t="inlineStr"><is>{_text(name)}</is></c>' for name in values.names]
        named = np.array([*texts, f"{start}/>"], dtype=object)
        return lambda rows: named[values.index[rows]]

    def numbered(rows: slice) -> NDArray[Any]:
        # Writing out a float is the slow part, and results repeat. Adding 0 turns -0.0 into 0.0.
        distinct, index = np.unique(values[rows] + 0, return_inverse=True)
        cells = np.array([f"{start}><v>{x!r}</v></c>" for x in distinct.tolist()], dtype=object)
        cells[np.isinf(distinct)] = f'{start} t="e"><v>#NUM!</v></c>'
        cells[np.isnan(distinct)] = f"{start}/>"
        return cells[index]

    return numbered


def _text(text: str) -> str:
    escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    safe = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escaped)
    return f'<t xml:space="preserve">{safe}</t>' if text != text.strip() else f"<t>{safe}</t>"


def _distinct(headers: list[str]) -> list[str]:
    """Excel wants headers that are short, printable, and different in more than letter case."""
    seen: set[str] = set()
    distinct = []
    for header in headers:
        name = stem = " ".join(_UNWRITABLE.sub(" ", header).split())[:245] or "Column"
        number = 1
        while name.casefold() in seen:
            number += 1
            name = f"{stem} ({number})"
        seen.add(name.casefold())
        distinct.append(name)
    return distinct
