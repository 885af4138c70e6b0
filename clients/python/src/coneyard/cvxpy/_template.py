"""A DPP problem as a sweep's template.

CVXPY compiles such a problem to tensors T with data = T @ inputs, where the inputs are the entries of
all parameters and a 1. Inputs that differ between points become the sweep's parameters. The rest are
folded into its numbers.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp
from cvxpy.lin_ops.lin_op import CONSTANT_ID
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims, ParamConeProg

from .._result import Vector
from ._affine import Affine, AffineMatrix, Indices
from ._points import Axis, Points
from ._program import ConeProgram, cone_weights


def sweep_request(
    source: ParamConeProg, points: Points, pass_on_values: Callable[[], None], sweeps_weights: bool
) -> dict[str, Any]:
    """`pass_on_values` takes the user's parameter values to those of `source`, as logarithms for a GP."""
    first_weights = cone_weights(source.cone_dims)

    def inputs() -> Vector:
        pass_on_values()
        weights = cone_weights(ConeDims(source.constr_map)) if sweeps_weights else first_weights
        return np.concatenate([_parameter_entries(source), weights])

    points.assign(0)
    first = inputs()
    columns_by_axis: list[list[Vector]] = []
    names: list[str] = []
    taken = {"__proto__"}
    swept: dict[int, int] = {}
    for axis in points.axes:
        columns = [label.astype(np.float64) for label in axis.labels()]
        start = len(names)
        names += [_new_name(parameter.name(), taken) for parameter in axis.parameters]
        known = {column.tobytes(): start + k for k, column in enumerate(columns)}
        prefix = names[start] if len(axis.parameters) == 1 else "entry"
        for position, column in _moving_inputs(axis, inputs, first).items():
            swept[position] = known.setdefault(column.tobytes(), len(names))
            if swept[position] == len(names):
                names.append(_new_name(f"{prefix}_{len(columns) - len(axis.parameters)}", taken))
                columns.append(column)
        columns_by_axis.append(columns)

    problem = _Substitution(first, swept, len(names)).program(source).document(names)
    if len(names) == len(points.axes):
        return {
            "problem": problem,
            "grid": {name: axis[0] for name, axis in zip(names, columns_by_axis, strict=True)},
        }
    table = np.column_stack(points.spread(columns_by_axis))
    return {"problem": problem, "points": [dict(zip(names, row, strict=True)) for row in table.tolist()]}


def _parameter_entries(source: ParamConeProg) -> Vector:
    entries = np.zeros(source.total_param_size + 1)
    entries[source.param_id_to_col.get(CONSTANT_ID, -1)] = 1
    for parameter in source.parameters:
        start = source.param_id_to_col[parameter.id]
        value = parameter.value
        entries[start : start + parameter.size] = np.ravel(
            value.toarray() if sp.issparse(value) else value, "F"
        )
    return entries


def _moving_inputs(axis: Axis, inputs: Callable[[], Vector], first: Vector) -> dict[int, Vector]:
    """The inputs that change along an axis, by position, with their value at each step."""
    changes = []
    for step in range(1, len(axis)):
        axis.assign(step)
        current = inputs()
        changed = np.flatnonzero(current != first)
        changes.append((changed, current[changed]))
    axis.assign(0)
    if not changes:
        return {}
    positions = np.unique(np.concatenate([changed for changed, _ in changes]))
    table = np.repeat(first[positions, np.newaxis], len(axis), axis=1)
    for step, (changed, values) in enumerate(changes, start=1):
        table[np.searchsorted(positions, changed), step] = values
    return dict(zip(positions.tolist(), table, strict=True))


def _new_name(wanted: str, taken: set[str]) -> str:
    """The server takes names of letters, digits and _ that do not start with a digit."""
    name = re.sub(r"\W+", "_", wanted)
    if not name[:1].isalpha():
        name = f"p{name}"
    while name in taken:
        name += "_"
    taken.add(name)
    return name


class _Substitution:
    """inputs = fixed + choice @ the sweep's parameters"""

    def __init__(self, first: Vector, swept: dict[int, int], count: int) -> None:
        positions = np.array(list(swept), dtype=np.int64)
        self._fixed = first.copy()
        self._fixed[positions] = 0
        targets = np.array(list(swept.values()), dtype=np.int64)
        self._choice = sp.csr_array(
            (np.ones(positions.size), (positions, targets)), shape=(first.size, count)
        )

    def program(self, source: ParamConeProg) -> ConeProgram:
        count, rows = source.x.size, source.constr_size
        objective = self._vector(source.q)
        # The tensor of the constraints holds [A b] column by column.
        tensor = sp.coo_array(source.A) if rows else sp.coo_array((0, 1))
        places = tensor.row.astype(np.int64)
        in_offset = places >= rows * count
        offset = (tensor.data[in_offset], (places[in_offset] - rows * count, tensor.col[in_offset]))
        first_weight = source.total_param_size + 1
        return ConeProgram(
            source=source,
            quadratic=None if source.P is None else self._lower_triangle(sp.coo_array(source.P), count),
            linear=objective[:count],
            constant=objective[count:],
            matrix=self._matrix(
                places[~in_offset], tensor.col[~in_offset], tensor.data[~in_offset], max(rows, 1)
            ),
            offset=self._vector(sp.coo_array(offset, shape=(rows, first_weight))),
            lower=self._bound(source.lb_tensor, source.lower_bounds),
            upper=self._bound(source.ub_tensor, source.upper_bounds),
            weights=Affine(self._fixed[first_weight:], self._choice[first_weight:]),
        )

    def _vector(self, tensor: Any) -> Affine:
        tensor = sp.csr_array(tensor, copy=True)
        tensor.eliminate_zeros()
        width = tensor.shape[1]
        return Affine(tensor @ self._fixed[:width], sp.csr_array(tensor @ self._choice[:width]))

    def _bound(self, tensor: Any, values: Vector | None) -> Affine | None:
        if tensor is not None:
            return self._vector(tensor)
        return None if values is None else Affine.constant(values)

    def _matrix(self, places: Indices, inputs: Indices, factors: Vector, height: int) -> AffineMatrix:
        """A tensor has a row for every place of its matrix, so only the rows in use are ever formed."""
        used, entries = np.unique(places, return_inverse=True)
        values = self._vector(sp.coo_array((factors, (entries, inputs)), shape=(used.size, self._fixed.size)))
        return AffineMatrix(used % height, used // height, values).where(values.varies() | (values.base != 0))

    def _lower_triangle(self, tensor: sp.coo_array, count: int) -> AffineMatrix:
        """Of (P + P')/2."""
        cols, rows = np.divmod(tensor.row.astype(np.int64), count)
        places = np.minimum(rows, cols) * count + np.maximum(rows, cols)
        return self._matrix(places, tensor.col, np.where(rows == cols, tensor.data, tensor.data / 2), count)
