"""The sections at which M/Mp can be greatest, and their moments for any end moments.

They are the ends, the places of point loads, couples and steps, and the point of zero shear on each
stretch that has a line load. A stretch is measured back from its far end b, where the simple span
has M0 and V0, and the load is w, rising by k per length toward b.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.functions import IF, MAX, MIN, SQRT
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import Load
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.plastic_distribution.data import Members
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_SAME = 1e-9  # of a member's length
# The x of the worst place between two distances along a member, for the data as analysed.
Locate = Callable[[int, float, float], float]


@dataclass(frozen=True, eq=False)
class Stretch:
    start: Expr
    end: Expr
    shear: Cell
    load: Cell
    slope: Cell | None
    root: Expr  # ±1: the sign of the load where the shear is zero


@dataclass(frozen=True, eq=False)
class Section:
    """An end has no `free` moment, and End is `past_step`. On a stretch, x and free are at b."""

    name: str
    member: int
    x: Expr
    past_step: bool
    free: Cell | None = None
    stretch: Stretch | None = None


@dataclass(frozen=True, eq=False)
class Stressed:
    section: Section
    x: Expr
    moment: Expr  # sagging
    mp: Expr
    ratio: Expr


class Spans:
    def __init__(self, data: Members, loads: FrameLoads) -> None:
        self._data, self._loads = data, loads
        self._rows: list[Row] = []
        self.assumed: list[Expr] = []  # of the loads, in choosing the sections
        yielding = [member for member in range(len(data.lengths)) if 2 * member in data.mp]
        self.sections = [section for member in yielding for section in self._of_member(member)]
        self.inner = [section for section in self.sections if section.free is not None]

    def place(self, flow: Flow) -> None:
        data = self._data
        headers: list[Header] = ["Section", ("From", data.length), ("At, or b", data.length)]
        headers += [("M_{0}", data.moment), ("V_{0}", data.force)]
        headers += [("w", f"{data.force}/{data.length}"), ("k", f"{data.force}/{data.length}²")]
        lean_table(flow, headers, self._rows, "The simple spans")

    def stressed(self, moments: Mapping[int, Expr], locate: Locate) -> list[Stressed]:
        """Between the ends, x and the moment are cells that the caller must place."""
        found = []
        for section in self.sections:
            member, x = section.member, section.x
            length, facing = self._data.lengths[member], float(self._data.frame.facing[member])
            first, last = moments[2 * member], moments[2 * member + 1]
            if section.free is None:
                moment = -facing * last if section.past_step else facing * first
            else:
                free: Expr = section.free
                if section.stretch:
                    x, free = self._peak(section, section.stretch, facing * (first + last), locate)
                moment = Cell(free + facing * (first - (first + last) * x / length))
            mp = self._data.mp_at(member, x, past_step=section.past_step)
            found.append(Stressed(section, x, moment, mp, abs(moment) / mp))
        return found

    def _peak(self, at: Section, on: Stretch, both: Expr, locate: Locate) -> tuple[Cell, Expr]:
        shear, w, k = on.shear - both / self._data.lengths[at.member], on.load, on.slope
        if self._data.tapers(at.member):
            x = Cell(locate(at.member, on.start.number, on.end.number))
        else:
            divisor = w if k is None else (w + on.root * SQRT(MAX(w**2 + 2 * k * shear, 0))) / 2
            x = Cell(
                IF(divisor.eq(0), on.end, MIN(MAX(on.end + shear / divisor, on.start), on.end))
            )
        back = on.end - x
        free = ZERO if at.free is None else at.free
        return x, free - on.shear * back - w * back**2 / 2 + (0 if k is None else k * back**3 / 6)

    def _of_member(self, member: int) -> Iterator[Section]:
        data, length = self._data, self._data.lengths[member]
        loads = [x for x in self._loads.on_member[member] if x.direction[[1, RZ]].any()]
        step = data.steps.get(member)
        places = [p for load in loads for p in (load.start, load.end)]
        stations = self._stations(
            [ZERO, length, *([] if step is None else [step]), *places], length
        )
        for index, x in enumerate(stations):
            is_step = step is not None and abs(step.number - x.number) < _SAME * length.number
            past = step is not None and x.number > step.number and not is_step
            if index:
                yield from self._stretch(member, loads, stations[index - 1], x, past)
            yield from self._station(member, loads, x, is_step, past)

    def _stations(self, places: list[Expr], length: Expr) -> list[Expr]:
        """In order, and once each."""
        near, stations = _SAME * length.number, list[Expr]()
        for place in sorted(dict.fromkeys(places), key=lambda x: round(x.number / near)):
            if not stations or place.number - stations[-1].number > near:
                stations.append(place)
            elif not is_zero(place):
                self.assumed.append(abs(place - stations[-1]) <= _SAME * length)
        if len(stations) > 2:
            self.assumed += [a < b for a, b in pairwise(stations)]
        return stations

    def _station(
        self, member: int, loads: list[Load], x: Expr, is_step: bool, past: bool
    ) -> Iterator[Section]:
        data, length = self._data, self._data.lengths[member].number
        here = [
            load
            for load in loads
            if load.kind != "distributed" and abs(load.start.number - x.number) < _SAME * length
        ]
        couple = combine((tidy(load.direction[RZ]), load.value) for load in here)
        at_start, at_end = x.number < _SAME * length, x.number > (1 - _SAME) * length
        if (at_start or at_end) and is_zero(couple):
            yield Section(data.names[2 * member + at_end], member, x, at_end)
        elif here or is_step:
            jumps = is_step or not is_zero(couple)
            name = f"{data.model.members.names[member]} at {here[0].name if here else 'step'}"
            for after in [at_start] if at_start or at_end else [False, True][: 1 + jumps]:
                free = Cell(self._loads.simple_span(member).moment(x) - couple * int(after))
                label = name + ("−+"[after] if jumps else "")
                self._rows.append([label, None, x, free, None, None, None])
                yield Section(label, member, x, past or (after and is_step), free)

    def _stretch(
        self, member: int, loads: list[Load], a: Expr, b: Expr, past: bool
    ) -> Iterator[Section]:
        middle = (a.number + b.number) / 2
        lines = [x for x in loads if x.start.number < middle < x.end.number]
        if not lines:
            return
        span, w, k = self._loads.simple_span(member), ZERO, ZERO
        for line in lines:
            down, is_uniform = tidy(-line.direction[1]), line.end_value is line.value
            rise = ZERO if is_uniform else (line.end_value - line.value) / (line.end - line.start)
            w += down * (line.value if is_uniform else line.value + rise * (b - line.start))
            k += ZERO if is_uniform else down * rise
        free, shear, load = Cell(span.moment(b)), Cell(span.shear(b)), Cell(w)
        slope, roots = None if is_zero(k) else Cell(k), [as_expr(1)]
        if slope is not None:
            first = load - slope * (b - a)
            keeps_sign = first * load >= -_SAME * (first - load) ** 2
            roots = [IF(first + load < 0, -1, 1)] if keeps_sign.value else [as_expr(1), as_expr(-1)]
            self.assumed += [keeps_sign] * bool(keeps_sign.value)
        name = f"{self._data.model.members.names[member]} span"
        if b.number - a.number < (1 - _SAME) * span.length.number:
            name += f" {1 + sum(str(row[0]).startswith(name) for row in self._rows)}"
        self._rows.append([name, a, b, free, shear, load, slope])
        for root, letter in zip(roots, "ab" if len(roots) > 1 else [""], strict=True):
            stretch = Stretch(a, b, shear, load, slope, root)
            yield Section(f"{name} {letter}".strip(), member, b, past, free, stretch)
