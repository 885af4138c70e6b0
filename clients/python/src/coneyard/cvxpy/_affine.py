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
    """The vector base + slopes @ parameters. A single solve has no parameters."""

    base: Vector
    slopes: sp.csr_array

    @classmethod
    def constant(cls, values: Any) -> Self:
        base = np.array(values, dtype=np.float64).ravel()
        return cls(base, sp.csr_array((base.size, 0)))

    def __getitem__(self, selection: slice | Indices | Mask) -> "Affine":
        return Affine(self.base[selection], self.slopes[selection])

    def __neg__(self) -> "Affine":
        return Affine(-self.base, -self.slopes)

    def varies(self) -> Mask:
        return np.asarray(np.diff(self.slopes.indptr), dtype=np.bool_)

    def render(self, names: Sequence[str]) -> Any:
        """Numbers, and for each entry that varies an expression such as "1.5-2.0*gamma"."""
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
        entries = sp.coo_array(matrix)
        return cls(entries.row, entries.col, Affine.constant(entries.data))

    def where(self, kept: Mask, first_row: int = 0) -> "AffineMatrix":
        return AffineMatrix(self.rows[kept] - first_row, self.cols[kept], self.values[kept])

    def render(self, names: Sequence[str]) -> dict[str, Any]:
        return {"rows": self.rows, "cols": self.cols, "values": self.values.render(names)}
