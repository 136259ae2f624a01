"""The largest model that is taken. Each limit is far above real use."""

ROWS = 200_000  # of any table but Loads: members, nodes, sections
LOADS = 1_000_000  # rows of Loads, self weight counting once for each member
COLUMNS = 1_100  # from a table's first header to its last
CELLS = 30_000_000  # of one table, filled or not
CASES = 1_000
COMBINATIONS = 2_000
RESULTS = 5_000_000  # members × (cases + combinations)
MEMBERS_WRITTEN = 50_000  # for results that go into a workbook
INPUT_CELLS_WRITTEN = 750_000  # likewise
STATIONS = 1_001
NAME_LENGTH = 200
LARGEST = 1e50  # products of a few such numbers still fit in a float
SMALLEST = 1e-50  # of a property or a length
LISTED = 50  # faults of one kind in one column; the rest are counted
