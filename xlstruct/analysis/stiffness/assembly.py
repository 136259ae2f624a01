"""Assembling member matrices and factorising the result.

Reverse Cuthill-McKee and a banded Cholesky factorisation serve most frames. A structure whose
band stays wide, such as a wheel with many spokes, takes a sparse factorisation.
"""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from xlstruct.analysis.equilibrium import Equilibrium
from xlstruct.analysis.stiffness.threads import one_thread
from xlstruct.model import Floats, Ints

Solver = Callable[[Floats], Floats]

_LARGEST_BAND = 120_000_000  # entries
_WORTH_THREADS = 1000  # depth of the band
_WIDEST_BAND = 12  # times the square root of the freedoms: no regular mesh comes near


@dataclass(frozen=True, eq=False)
class Assembly:
    """The free rows of a structure, numbered for a narrow band."""

    equilibrium: Equilibrium

    @cached_property
    def order(self) -> Ints:
        """The free rows, in the order of the assembled matrix."""
        equations = self.equilibrium.equations
        ends, count = equations.model.members.ends, len(equations.model.nodes)
        links = (ends.ravel().astype(np.int32), ends[:, ::-1].ravel().astype(np.int32))
        graph = sparse.csr_array((np.ones(ends.size), links), (count, count))
        shuffled = reverse_cuthill_mckee(graph, symmetric_mode=True).astype(int)
        # The order as typed is often the narrower on a regular frame.
        first, last = np.argsort(shuffled)[ends.T]
        is_narrower = abs(first - last).max() <= abs(ends[:, 0] - ends[:, 1]).max()
        nodes = shuffled if is_narrower else np.arange(count)
        rows = (nodes[:, None] * equations.width + np.arange(equations.width)).ravel()
        return rows[self.equilibrium.free[rows]]

    @cached_property
    def _numbers(self) -> Ints:
        """(2w, members): each member's places in `order`; -1 for a row that is not free."""
        equations = self.equilibrium.equations
        number = np.full(equations.size, -1)
        number[self.order] = np.arange(len(self.order))
        return number[equations.member_rows.T]

    @cached_property
    def _depth(self) -> int:
        """Of the band, with its diagonal."""
        lowest = np.where(self._numbers < 0, len(self.order), self._numbers).min(axis=0)
        return int((self._numbers.max(axis=0) - lowest).max(initial=0)) + 1

    @cached_property
    def _slots(self) -> Ints:
        """Where the members' lower triangles go in the flat band; past its end if not free."""
        numbers, depth = self._numbers, self._depth
        pairs = list(zip(*np.tril_indices(len(numbers)), strict=True))
        slots = np.empty((len(pairs), numbers.shape[1]), dtype=np.intp)
        for slot, (i, j) in zip(slots, pairs, strict=True):
            column = np.minimum(numbers[i], numbers[j])
            slot[:] = column * (depth - 1) + np.maximum(numbers[i], numbers[j])
            slot[column < 0] = len(self.order) * depth
        return slots.ravel()

    def matrix(self, blocks: Floats, diagonal: Floats) -> sparse.csc_array:
        """In `order`, from (members, 2w, 2w) matrices and (rows,) springs."""
        row, column = np.broadcast_arrays(self._numbers.T[:, :, None], self._numbers.T[:, None])
        kept, count = (row >= 0) & (column >= 0), len(self.order)
        members = sparse.coo_array((blocks[kept], (row[kept], column[kept])), (count, count))
        return (members + sparse.diags_array(diagonal[self.order])).tocsc()

    def factorise(self, blocks: Floats, diagonal: Floats) -> Solver:
        """A function from (cases, rows) forces to movements, zero on rows that are not free.

        Raises LinAlgError if the matrix is not positive definite.
        """
        inverse = self._inverse(blocks, diagonal) if len(self.order) else None

        def movements(forces: Floats) -> Floats:
            result = np.zeros_like(forces)
            if inverse and len(forces):
                result[:, self.order] = inverse(forces[:, self.order].T).T
            return result

        return movements

    def _inverse(self, blocks: Floats, diagonal: Floats) -> Solver:
        count, depth = len(self.order), self._depth
        if count * depth > _LARGEST_BAND or depth > _WIDEST_BAND * np.sqrt(count):
            return _sparse_inverse(self.matrix(blocks, diagonal))
        lower = blocks.transpose(1, 2, 0)[np.tril_indices(blocks.shape[1])]
        band = np.bincount(self._slots, lower.ravel(), count * depth + 1)[:-1]
        band = band.astype(float, copy=False).reshape(count, depth).T
        band[0] += diagonal[self.order]
        with one_thread(band.size) if depth < _WORTH_THREADS else nullcontext():
            factor = linalg.cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
        return lambda forces: linalg.cho_solve_banded((factor, True), forces, check_finite=False)


def _sparse_inverse(matrix: sparse.csc_array) -> Solver:
    from scipy.sparse.linalg import splu

    try:
        lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
    if not (lu.U.diagonal() > 0).all():
        raise np.linalg.LinAlgError("not positive definite")
    return lu.solve
