"""Tables of the LibreOffice engine for xlwings."""

from types import SimpleNamespace

from tests.support.engine_cells import Range


class Table:
    def __init__(self, sheet, name):
        self._sheet, self.name = sheet, name
        self._table = sheet.book._table(name)

    @property
    def range(self):
        return Range.at(self._sheet, self._table.DataArea)

    @property
    def show_headers(self):
        return self._table.ContainsHeader

    @show_headers.setter
    def show_headers(self, shows):
        self._table.ContainsHeader = shows

    @property
    def show_autofilter(self):
        return self._table.AutoFilter

    @property
    def autofilter(self):
        def clear(field):
            if (criteria := self._table.FilterDescriptor).FilterFields:
                criteria.FilterFields = ()
                self._table.ReferredCells.filter(criteria)

        return SimpleNamespace(clear=clear)

    @property
    def show_totals(self):
        return self._table.TotalsRow

    @show_totals.setter
    def show_totals(self, shows):
        if shows != self.show_totals:
            area = self.range._area
            self._table.TotalsRow = shows
            bottom = area.bottom + (1 if shows else -1)
            self._table.DataArea = Range(
                self._sheet, area._replace(bottom=bottom)
            )._cells.RangeAddress

    def resize(self, block):
        assert block.row == self.range.row, "Excel keeps a table's header in its row"
        self._table.DataArea = block.impl._cells.RangeAddress
