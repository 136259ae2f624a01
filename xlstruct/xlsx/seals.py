"""Digests of a sheet's charts and their hidden data, which a spreadsheet program's save keeps."""

import hashlib
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlstruct.xlsx import markup
from xlstruct.xlsx.areas import Area, address, column_letters
from xlstruct.xlsx.cells import Cells
from xlstruct.xlsx.drawings import Drawn


class HiddenData(NamedTuple):
    """The filled cells, row by row."""

    addresses: list[str]
    formulas: list[str]  # "" for none
    values: list[Any]

    @classmethod
    def stored(cls, cells: Cells, hidden: Area | None) -> "HiddenData":
        places = sorted(filter(hidden.holds, {*cells.values, *cells.formulas})) if hidden else []
        return cls(
            list(map(address, places)),
            [cells.formulas[at].text if at in cells.formulas else "" for at in places],
            [cells.values.get(at, "") for at in places],
        )

    @classmethod
    def cut_from(cls, xml: str, hidden: Area, strings: Sequence[str]) -> tuple["HiddenData", str]:
        """The same from a sheet as we render it, and what is left of that.

        They are most of a workbook's cells, and every run comes here, so one search finds all.
        """
        columns = "|".join(map(column_letters, range(hidden.left, hidden.right + 1)))
        parts = re.split(
            rf'<c r="((?:{columns})\d+)"(?: s="\d+")?(?: t="(\w+)")?>'
            r"(?:<f[^>]*>([^<]*)</f>)?<v>([^<]*)</v></c>",
            xml,
        )
        values = [
            strings[int(text)] if kind == "s" else markup.unescape(text) if kind else float(text)
            for kind, text in zip(parts[2::5], parts[4::5], strict=True)
        ]
        formulas = [markup.unescape(text) if text else "" for text in parts[3::5]]
        return cls(parts[1::5], formulas, values), "".join(parts[::5])


def seals(charts: Sequence[Drawn], data: HiddenData) -> list[str]:
    """Of all that is typed; and of the formulas' values, which follow the drop-down."""
    numbers = np.array([value if type(value) is float else np.nan for value in data.values])
    is_formula = np.array(list(map(bool, data.formulas)), dtype=bool)
    typed = [repr([chart.meaning for chart in charts]), *data.addresses, *data.formulas]
    texts: tuple[list[str], list[str]] = (typed, [])
    for index in np.flatnonzero(np.isnan(numbers)).tolist():
        texts[bool(data.formulas[index])].append(str(data.values[index]).strip())
    return [_digest(texts[0], numbers[~is_formula]), _digest(texts[1], numbers[is_formula])]


def _digest(texts: list[str], numbers: Any) -> str:
    """To single precision, since a save may round to 15 figures."""
    with np.errstate(over="ignore"):
        packed = np.nan_to_num(numbers + 0.0).astype("<f4").tobytes()
    return hashlib.sha256("\n".join(texts).encode() + packed).hexdigest()[:16]
