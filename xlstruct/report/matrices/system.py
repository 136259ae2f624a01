"""The structure's equations: assembled, loaded and solved.

Rows and columns go by the freedoms' numbers. The axial force of each member that keeps its length
follows them, and so does the equation for its extension.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from xlstruct.members.basic import AXIAL
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import MINVERSE, MMULT
from xlstruct.report.matrices.clamping import Clamped
from xlstruct.report.matrices.data import MatrixData
from xlstruct.report.matrices.member import MemberMatrices
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.load_block import LoadBlock
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, shown, tidy
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


class System:
    def __init__(self, data: MatrixData, members: Sequence[MemberMatrices]) -> None:
        self.data, self.members, numbering = data, members, data.numbering
        count = len(numbering.places)
        self.held = range(numbering.free, count)
        self.axial = {member: count + i for i, member in enumerate(numbering.rigid)}
        self.unknowns = [*range(numbering.free), *self.axial.values()]
        self.labels = [f"({number + 1})" for number in range(count)]
        self.labels += [f"N {members[member].name}" for member in self.axial]
        self.spare = {count + index: forces for index, forces in numbering.balanced_sets.items()}
        self.ground = [
            [data.on_freedom(block, number, settlement=True) for number in range(count)]
            for block in data.blocks
        ]
        self._terms = self._assembled()
        self._matrix: list[list[Cell]] = []
        self._moving: dict[int, list[Expr]] = {}  # the columns of held freedoms that settle

    def place_matrix(self, flow: Flow) -> None:
        purpose = "Each member's TᵀkT is added in by the numbers of its freedoms"
        purpose += ", and each spring on the diagonal." if self.data.springs else "."
        flow.step("The structure's matrix", purpose, "K = Σ TᵀkT")
        if self.axial:
            flow.text(
                "A member that keeps its length has a column for its mean axial force N, and a row "
                "that gives its extension. Both hold its direction cosines."
            )
        if self.spare:
            names = ", ".join(self.labels[row] for row in self.spare)
            flow.text(
                f"The supports and the other members already fix the extension in the row of "
                f"{names}. There the axial forces n that balance by themselves are shared as "
                "one very large EA would share them: Σ n L N = 0."
            )
        if not self.unknowns:
            flow.text("Every freedom is held, so there is nothing to solve.")
            return
        labels, rows = [self.labels[i] for i in self.unknowns], self.unknowns
        terms, units = self._terms, f"{self.data.force}, {self.data.length} and radians"
        matrix = [[terms[i, j] if i == j else shown(terms[i, j]) for j in rows] for i in rows]
        self._matrix = flow.matrix(matrix, labels, labels, title=f"K, in {units}")
        for number in self.held:
            if not all(is_zero(case[number]) for case in self.ground):
                self._moving[number] = [in_cell(self._terms[row, number]) for row in rows]
        if self._moving:
            flow.matrix(
                [map(shown, row) for row in zip(*self._moving.values(), strict=True)],
                labels,
                [self.labels[number] for number in self._moving],
                title="K_{s}: the columns of the held freedoms that settle",
            )

    def place_solution(self, flow: Flow, clamped: list[list[Clamped]]) -> list[list[Expr]]:
        """(cases, numbers and axial forces), those that are held among them."""
        data, found = self.data, [[*case, *[ZERO] * len(self.axial)] for case in self.ground]
        if not self.unknowns:
            return found
        settles = not all(is_zero(x) for case in self.ground for x in case)
        flow.step(
            "Loads",
            "The loads P on the nodes, less the clamps' forces on any loaded members."
            + " A settlement s of a held freedom adds −K_{s}s, and one under a spring adds the "
            "spring's stiffness times s." * settles,
            "F = P − Σ Tᵀf_{0}" + " − K_{s}s" * settles,
        )
        loads = [
            self._place_loads(flow, *case)
            for case in zip(data.loadings.names, data.blocks, self.ground, clamped, strict=False)
        ]
        flow.step("Solution", "One inverse serves every case.", "d = K^{−1}F")
        table = flow.table(["Unknown", "What", "Unit", *data.headers], labels=3, formats="matrix")
        inverse = MINVERSE(self._matrix)
        solved = [MMULT(inverse, [[cell] for cell in case]).items() for case in loads]
        for i, row in enumerate(self.unknowns):
            cells = table.row(*self._described(row, is_load=False), *(x[i][0] for x in solved))
            for case, cell in zip(found, cells[3:], strict=True):
                case[row] = cell
        for case in found:
            self._share_sizes(case)
        return found

    def _share_sizes(self, solved: list[Expr]) -> None:
        """An unknown that should be nil carries the round-off of its kind, and is shown as nil."""
        numbering = self.data.numbering
        turns = [freedom > 2 for _, freedom in numbering.places]
        levers = {n: numbering.model.size if turns[n] else 1.0 for n in range(numbering.free)}
        for kind in (levers, dict.fromkeys(self.axial.values(), 1.0)):
            largest = max((solved[row].size * lever for row, lever in kind.items()), default=0.0)
            for row, lever in kind.items():
                solved[row].size = largest / lever

    def _assembled(self) -> dict[tuple[int, int], Expr]:
        terms: dict[tuple[int, int], Expr] = defaultdict(lambda: ZERO)
        for member in self.members:
            numbered = [(i, n) for i, n in enumerate(member.numbers) if n is not None]
            for (i, row), (j, column) in product(numbered, numbered):
                terms[row, column] += member.turned[i][j]
            if (own := self.axial.get(member.member)) is not None:
                start, end = (member.turn[member.freedoms.index((e, 0))] for e in (0, 1))
                for i, number in numbered:
                    terms[number, own] = end[i] - start[i]
                    terms[own, number] = ZERO if own in self.spare else end[i] - start[i]
        for number, spring in self.data.springs.items():
            terms[number, number] += spring
        for row, forces in self.spare.items():
            for (index, column), force in zip(self.axial.items(), forces, strict=True):
                terms[row, column] = tidy(force) * self.members[index].length
        return terms

    def _place_loads(
        self, flow: Flow, name: str, block: LoadBlock, ground: list[Expr], clamped: list[Clamped]
    ) -> list[Cell]:
        data, totals, rows = self.data, [], []
        from_members: dict[int | None, Expr] = defaultdict(lambda: ZERO)
        for member, own in zip(self.members, clamped, strict=True):
            for number, force in zip(member.numbers, own.turned, strict=True):
                from_members[number] -= force
        extensions = {
            row: clamped[member].deformations[AXIAL]
            for member, row in self.axial.items()
            if row not in self.spare
        }
        for i, row in enumerate(self.unknowns):
            settled = -combine((column[i], ground[n]) for n, column in self._moving.items())
            if row in data.springs:
                settled += data.springs[row] * ground[row]
            on_node = data.on_freedom(block, row) if row < self.held.start else ZERO
            parts = [in_cell(x) for x in (on_node, from_members[row], settled)]
            parts.append(in_cell(extensions.get(row, ZERO)))
            totals.append(Cell(sum(parts, ZERO)))
            rows.append([*self._described(row, is_load=True), *map(shown, parts), totals[-1]])
        headers: list[Header] = ["Row", "For", "Unit", "P", "−ΣTᵀf_{0}", "From s"]
        lean_table(flow, [*headers, "Free e", "F"], rows, f"Case {name}", "matrix")
        return totals

    def _described(self, row: int, *, is_load: bool) -> tuple[str, str, str]:
        data = self.data
        if row >= self.held.stop:
            if not is_load:
                return self.labels[row], "axial force", data.force
            if row in self.spare:
                return self.labels[row], "Σ n L N", data.moment
            return self.labels[row], "extension", data.length
        unit = data.force_unit if is_load else data.movement_unit
        return self.labels[row], data.name(row), unit(data.numbering.places[row][1])
