"""Problem data as affine functions of a sweep's parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .._result import Vector

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Affine:
    """The vector base + slopes @ parameters. A single solve has no parameters, and so no slopes."""

    base: Vector
    slopes: sp.csr_array | None = None

    @classmethod
    def constant(cls, values: Any) -> Self:
        return cls(np.array(values, dtype=np.float64).ravel())

    def __getitem__(self, selection: slice | Indices | Mask) -> "Affine":
        return Affine(self.base[selection], None if self.slopes is None else self.slopes[selection])

    def __neg__(self) -> "Affine":
        return Affine(-self.base, None if self.slopes is None else -self.slopes)

    def varies(self) -> Mask:
        if self.slopes is None:
            return np.zeros(self.base.size, dtype=np.bool_)
        return np.asarray(np.diff(self.slopes.indptr), dtype=np.bool_)

    def render(self, names: Sequence[str]) -> Any:
        """Numbers, and for each entry that varies an expression such as "1.5-2.0*gamma"."""
        if self.slopes is None:
            return self.base
        varying = np.flatnonzero(self.varies() & np.isfinite(self.base))
        if varying.size == 0:
            return self.base
        entries = self.base.tolist()
        starts, columns, slopes = self.slopes.indptr, self.slopes.indices.tolist(), self.slopes.data.tolist()
        for row in varying.tolist():
            terms = "".join(f"{slopes[k]:+}*{names[columns[k]]}" for k in range(starts[row], starts[row + 1]))
            entries[row] = f"{entries[row]}{terms}" if entries[row] else terms.removeprefix("+")
        return entries


@dataclass(frozen=True)
class AffineMatrix:
    rows: Indices
    cols: Indices
    values: Affine

    @classmethod
    def constant(cls, matrix: Any) -> Self:
        """Reads the arrays directly: each conversion in SciPy takes as long as a small solve."""
        by_column = matrix if matrix.format == "csc" else sp.csc_array(matrix)
        cols = np.repeat(np.arange(by_column.shape[1]), np.diff(by_column.indptr))
        return cls(by_column.indices, cols, Affine.constant(by_column.data))

    def __neg__(self) -> "AffineMatrix":
        return AffineMatrix(self.rows, self.cols, -self.values)

    @classmethod
    def lower_symmetric_part(cls, matrix: Any) -> Self:
        """The lower triangle of (M + M') / 2."""
        entries, order = cls.constant(matrix), np.int64(matrix.shape[0])
        rows, cols = np.maximum(entries.rows, entries.cols), np.minimum(entries.rows, entries.cols)
        places, place_of = np.unique(rows * order + cols, return_inverse=True)
        sums = np.bincount(place_of, np.where(rows == cols, 1.0, 0.5) * entries.values.base)
        return cls(places // order, places % order, Affine.constant(sums))

    def where(self, kept: Mask, first_row: int = 0) -> "AffineMatrix":
        return AffineMatrix(self.rows[kept] - first_row, self.cols[kept], self.values[kept])

    def render(self, names: Sequence[str]) -> dict[str, Any]:
        return {"rows": self.rows, "cols": self.cols, "values": self.values.render(names)}
