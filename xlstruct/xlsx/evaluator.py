"""formualizer, in our terms: positions from 0, CellError for an error, dates as serial numbers."""

import math
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from itertools import chain, groupby, product
from numbers import Real
from typing import Any

import formualizer

from xlstruct.inputs.cells import CellError
from xlstruct.xlsx import signatures
from xlstruct.xlsx.areas import Area, Position, address
from xlstruct.xlsx.cells import Value
from xlstruct.xlsx.corrections import CORRECTIONS, FIRST, Rows, as_rows

EACH = "XLSTRUCT_EACH"
OMITTED = "XLSTRUCT_OMITTED"  # text that stands for an argument left out, which would arrive as 0
CIRCULAR = CellError("Circ")
EXCEL_ERRORS = {
    "Div": "#DIV/0!",
    "Na": "#N/A",
    "Name": "#NAME?",
    "Null": "#NULL!",
    "Num": "#NUM!",
    "Ref": "#REF!",
    "Value": "#VALUE!",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_FORMULA_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
_PLAIN = frozenset((float, str, bool, type(None)))
_KINDS = {text: kind for kind, text in EXCEL_ERRORS.items()}
_interrupted = threading.Event()


@cache
def is_built_in(function: str) -> bool:
    if function in ("{", "ANCHORARRAY", *CORRECTIONS) or function.startswith("_XLPM."):
        return True
    if function in signatures.BEYOND_A_FILE or not function.replace(".", "").isalnum():
        return False
    trial = formualizer.Workbook()
    trial.add_sheet("S")
    try:
        trial.set_formula("S", 1, 1, f"={function}()")
        return _received(trial.evaluate_cell("S", 1, 1)) != CellError("#NAME?")
    except formualizer.ExcelEvaluationError as error:
        return "#NAME?" not in str(error)
    except formualizer.ParserError:
        return False


def _received(value: Any) -> Any:
    if isinstance(value, list):
        is_range = set(map(type, value)) == {list}
        if is_range and _PLAIN.issuperset(map(type, chain.from_iterable(value))):
            return value
        return [item if type(item) in _PLAIN else _received(item) for item in value]
    if isinstance(value, dict):
        kind = str(value["kind"])
        return CellError(EXCEL_ERRORS.get(kind, kind))
    return float(value) if type(value) is int else value


def _sent(value: Any) -> Any:
    if isinstance(value, list):
        return [item if type(item) in _PLAIN else _sent(item) for item in value]
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.text, "Value")}
    return value


def cell_value(value: Any, epoch: datetime) -> Value | None:
    """Any Python or numpy scalar as a cell holds it. NaN is a blank."""
    value = value.item() if hasattr(value, "item") else value
    if value is None or isinstance(value, str | bool | CellError):
        return value
    if isinstance(value, time):
        value = datetime.combine(epoch, value)
    if isinstance(value, date):
        value = datetime.fromisoformat(value.isoformat()).replace(tzinfo=None) - epoch
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if not isinstance(value, Real):
        raise TypeError(f"a cell cannot hold a {type(value).__name__}")
    if math.isinf(value):
        return CellError("#NUM!")
    return None if math.isnan(value) else float(value)


@contextmanager
def _heeding_interrupts() -> Iterator[None]:
    """formualizer would turn Ctrl+C in a function of ours into an error in a cell, and go on."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def note(number: int, frame: Any) -> None:
        try:
            usual(number, frame)
        except KeyboardInterrupt:
            _interrupted.set()
            raise

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if _interrupted.is_set():
            _interrupted.clear()
            signal.raise_signal(signal.SIGINT)


class Evaluator:
    def __init__(self, sheets: Iterable[str], epoch: datetime) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False  # add-in functions need not be safe in threads
        settings.date_system = "1904" if epoch.year == 1904 else "1900"
        config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
        self._engine = formualizer.Workbook(config=config)
        self._engine.set_temporal_egress("serial")
        for sheet in sheets:
            self._engine.add_sheet(sheet)
        for name, function in CORRECTIONS.items():
            self.register(name, function)
        self.register(EACH, partial(_each, epoch))

    def register(self, name: str, function: Callable[..., Any]) -> None:
        def call(*arguments: Any) -> Any:
            if _interrupted.is_set():
                raise KeyboardInterrupt
            return _sent(function(*map(_received, arguments)))

        self._engine.register_function(name, call, allow_override_builtin=True)

    def set_values(self, sheet: str, values: Mapping[Position, Value | None]) -> None:
        """In runs down each column, since a call costs far more than a cell."""
        ordered = sorted(values, key=lambda position: position[::-1])
        for _, run in groupby(enumerate(ordered), lambda at: (at[1][1], at[1][0] - at[0])):
            positions = [position for _, position in run]
            row, column = positions[0]
            block = [[_sent(values[position])] for position in positions]
            self._engine.set_values_batch(sheet, row + 1, column + 1, block)

    def set_formula(self, sheet: str, position: Position, text: str) -> bool:
        """False if it cannot be parsed."""
        try:
            formualizer.parse("=" + text)
            self._engine.set_formula(sheet, position[0] + 1, position[1] + 1, "=" + text)
        except (formualizer.ParserError, formualizer.ExcelEvaluationError, RuntimeError):
            return False
        return True

    def evaluate(self) -> str | None:
        """Bring every formula up to date. Returns the reason if that was given up."""
        try:
            with _heeding_interrupts():
                self._engine.evaluate_all()
        except (formualizer.ExcelEvaluationError, RuntimeError) as error:
            return str(error)
        return None

    def value(self, sheet: str, position: Position) -> Any:
        return _received(self._engine.get_value(sheet, position[0] + 1, position[1] + 1))


def _each(epoch: datetime, function: str, *arguments: Any) -> Any:
    """Apply a function to each element of the arrays that stand where it takes one value.

    formualizer would use only their first elements, so the arguments are laid out on scratch
    sheets, with a formula for each element.
    """
    arrays = [as_rows(argument) for argument in arguments]
    single = [index for index in range(len(arrays)) if index in signatures.ONE_VALUE_AT[function]]
    height = max((len(arrays[index]) for index in single), default=1)
    width = max((len(arrays[index][0]) for index in single), default=1)
    scratch = Evaluator(["Result", "Errors", *(f"Given{i}" for i in range(len(arrays)))], epoch)
    for index, rows in enumerate(arrays):
        scratch.set_values(f"Given{index}", _cells(rows))
    ranges = [rows for index, rows in enumerate(arrays) if index not in single]
    # Whole columns arrive cut to their last filled cells, which need not be level.
    bottom = max(map(len, ranges), default=1) - 1
    errors = _errors_among(function, arrays, scratch)
    for row, column in product(range(height), range(width)):
        texts = []
        for index, rows in enumerate(arrays):
            at = (row if len(rows) > 1 else 0, column if len(rows[0]) > 1 else 0)
            whole = index not in single and isinstance(arguments[index], list)
            cells = Area(0, 0, bottom, len(rows[0]) - 1) if whole else address(at)
            texts.append("" if arguments[index] == OMITTED else f"Given{index}!{cells}")
        text = f"{function}({','.join(texts)})"
        if errors:
            picked = f"MAXIFS(Errors!{errors},{','.join(_conditions(function, texts))})"
            text = f"IF({picked}>0,CHOOSE({picked},{','.join(_FORMULA_ERRORS)}),{text})"
        scratch.set_formula("Result", (row, column), f"{FIRST}({text})")
    scratch.evaluate()
    result = [[scratch.value("Result", (r, c)) for c in range(width)] for r in range(height)]
    return result if height * width > 1 else result[0][0]


def _cells(rows: Rows) -> dict[Position, Any]:
    return {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}


def _conditions(function: str, texts: list[str]) -> list[str]:
    return texts[1:] if function.endswith("S") else texts[:2]


def _errors_among(function: str, arrays: list[Rows], scratch: Evaluator) -> Area | None:
    """Number the errors in the range that SUMIFS or the like sums, on the sheet Errors."""
    if function not in signatures.CONDITIONAL:
        return None
    rows = arrays[signatures.CONDITIONAL[function] if len(arrays) > 2 else 0]
    codes = {
        at: float(_FORMULA_ERRORS.index(v.text if v.text in _FORMULA_ERRORS else "#VALUE!") + 1)
        for at, v in _cells(rows).items()
        if isinstance(v, CellError)
    }
    scratch.set_values("Errors", codes)
    return Area(0, 0, max(map(len, arrays)) - 1, len(rows[0]) - 1) if codes else None
