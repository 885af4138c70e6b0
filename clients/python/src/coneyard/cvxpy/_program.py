"""CVXPY's cone program as a Coneyard problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims, ParamConeProg

from .._result import Vector
from ._affine import Affine, AffineMatrix

_EXPONENTIAL_DIM = 3


def cone_weights(dims: ConeDims) -> Vector:
    """The weights of all power cones, in the order of their rows."""
    cones = [*([alpha, 1 - alpha] for alpha in dims.p3d), *dims.pnd]
    return np.array([weight for cone in cones for weight in cone], dtype=np.float64)


def semidefinite_dims(dims: ConeDims) -> list[int]:
    """The rows of each semidefinite cone. CVXPY gives the order of its matrix."""
    return [order * (order + 1) // 2 for order in dims.psd]


@dataclass(frozen=True)
class ConeProgram:
    """Minimise x'Px/2 + c'x + d subject to Ax + b in K and lower <= x <= upper.

    The rows of K are zero, nonnegative, second-order, semidefinite, exponential, 3-d power and
    n-d power, in that order.
    """

    source: ParamConeProg
    quadratic: AffineMatrix | None
    linear: Affine
    constant: Affine
    matrix: AffineMatrix
    offset: Affine
    lower: Affine | None
    upper: Affine | None
    weights: Affine

    def document(self, parameters: Sequence[str] = ()) -> dict[str, Any]:
        count = self.linear.base.size
        dims = self.source.cone_dims
        linear_rows = dims.zero + dims.nonneg
        is_linear = self.matrix.rows < linear_rows

        objective = {
            "sense": "minimize",
            "linear": self.linear.render(parameters),
            "constant": self.constant.render(parameters)[0],
        }
        if self.quadratic is not None:
            objective["quadratic"] = self.quadratic.render(parameters)

        variables: dict[str, Any] = {"count": count, "names": self._variable_names()}
        for side, bound in (("lower", self.lower), ("upper", self.upper)):
            if bound is not None:
                variables[side] = bound.render(parameters)

        floor = list((-self.offset[:linear_rows]).render(parameters))
        constraints = {
            "count": linear_rows,
            "matrix": self.matrix.where(is_linear).render(parameters),
            "lower": floor,
            "upper": floor[: dims.zero] + [None] * dims.nonneg,
        }
        self._move_crossing_bounds(variables, constraints)
        self._mark_integers(variables, constraints)

        problem = {"objective": objective, "variables": variables}
        if constraints["count"]:
            problem["constraints"] = constraints
        if cones := self._cones(parameters):
            problem["conic"] = {
                "matrix": self.matrix.where(~is_linear, linear_rows).render(parameters),
                "offset": self.offset[linear_rows:].render(parameters),
                "cones": cones,
            }
        return problem

    def _move_crossing_bounds(self, variables: dict[str, Any], constraints: dict[str, Any]) -> None:
        """Coneyard refuses crossed bounds and CVXPY calls them infeasible, so the upper becomes a row."""
        if self.lower is None or self.upper is None:
            return
        may_cross = self.lower.varies() | self.upper.varies() | (self.lower.base > self.upper.base)
        moved = np.flatnonzero(may_cross & np.isfinite(self.lower.base) & np.isfinite(self.upper.base))
        if moved.size == 0:
            return
        upper = variables["upper"] = list(variables["upper"])
        _append_bounds(constraints, [(column, None, upper[column]) for column in moved.tolist()])
        for column in moved.tolist():
            upper[column] = None

    def _mark_integers(self, variables: dict[str, Any], constraints: dict[str, Any]) -> None:
        """A boolean's range is a row, since the variable's own bounds may be expressions."""
        stacked: Any = self.source.x
        booleans = [int(column) for (column,) in stacked.boolean_idx]
        integers = {*booleans, *(int(column) for (column,) in stacked.integer_idx)}
        if integers:
            variables["integer"] = sorted(integers)
        if booleans:
            _append_bounds(constraints, [(column, 0, 1) for column in booleans])

    def _cones(self, parameters: Sequence[str]) -> list[dict[str, Any]]:
        dims = self.source.cone_dims
        cones: list[dict[str, Any]] = [{"type": "quadratic", "dim": dim} for dim in dims.soc]
        cones += [{"type": "semidefinite", "dim": dim} for dim in semidefinite_dims(dims)]
        cones += [{"type": "exponential", "dim": _EXPONENTIAL_DIM}] * dims.exp
        weights = iter(self.weights.render(parameters))
        for count in [2] * len(dims.p3d) + [len(alpha) for alpha in dims.pnd]:
            cones.append({"type": "power", "dim": count + 1, "alpha": [next(weights) for _ in range(count)]})
        return cones

    def _variable_names(self) -> list[str]:
        names = [""] * self.linear.base.size
        for variable in self.source.variables:
            start, name = self.source.var_id_to_col[variable.id], variable.name()
            names[start : start + variable.size] = entry_names(name, variable.shape)
        return names


def _append_bounds(constraints: dict[str, Any], bounds: list[tuple[int, Any, Any]]) -> None:
    """Adds a row for each column, with its lower and upper bound."""
    matrix = constraints["matrix"] = {key: list(part) for key, part in constraints["matrix"].items()}
    for column, lower, upper in bounds:
        matrix["rows"].append(constraints["count"])
        matrix["cols"].append(column)
        matrix["values"].append(1)
        constraints["lower"].append(lower)
        constraints["upper"].append(upper)
        constraints["count"] += 1


def entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    """Such as w[0] and X[1,2], column by column as CVXPY lays them out."""
    if not shape:
        return [name]
    return [f"{name}[{','.join(map(str, reversed(index)))}]" for index in np.ndindex(shape[::-1])]
