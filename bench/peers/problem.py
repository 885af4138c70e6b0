"""A Coneyard problem as one minimisation over the stacked rows M = [A; I; F]."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]
Json = dict[str, Any]


@dataclass
class Problem:
    """Minimise cost'x + x'Qx/2 with lower <= [A; I]x <= upper and Fx + offset in the cones."""

    sign: float
    """-1 where the original maximises."""
    cost: Vector
    upper_quadratic: "sparse.csc_array[np.float64]"
    constraint_matrix: "sparse.csc_array[np.float64]"
    conic_matrix: "sparse.csc_array[np.float64]"
    lower: Vector
    upper: Vector
    offset: Vector
    cones: list[Json]

    def solution(self, x: Vector, multipliers: Vector) -> Json:
        """The primal and dual vectors in Coneyard's layout, given a multiplier for each row of M."""
        constraints, variables, conic = np.split(
            self.sign * multipliers, [self.constraint_matrix.shape[0], len(self.lower)]
        )
        duals = {"constraints": listed(constraints), "variables": listed(variables), "conic": listed(conic)}
        return {"x": listed(x), "duals": duals}


def listed(vector: Vector) -> list[float | None]:
    """JSON has no NaN."""
    return [
        float(entry) if finite else None for entry, finite in zip(vector, np.isfinite(vector), strict=True)
    ]


def matrix_of(triplets: Json | None, rows: int, cols: int) -> "sparse.csc_array[np.float64]":
    entries = triplets or {"rows": [], "cols": [], "values": []}
    positions = (np.array(entries["rows"], dtype=np.int32), np.array(entries["cols"], dtype=np.int32))
    matrix = sparse.csc_array((np.array(entries["values"], dtype=np.float64), positions), shape=(rows, cols))
    matrix.eliminate_zeros()
    return matrix


def bounds_of(parts: list[Json], side: str, missing: float) -> Vector:
    bounds = [bound for part in parts for bound in part.get(side) or [None] * part["count"]]
    return np.array([missing if bound is None else bound for bound in bounds], dtype=np.float64)


def read_problem(path: str) -> Problem:
    document = json.loads(Path(path).read_bytes())
    objective, variables = document["objective"], document["variables"]
    constraints = document.get("constraints", {"count": 0})
    conic = document.get("conic", {"cones": []})
    size = variables["count"]
    conic_rows = sum(cone["dim"] for cone in conic["cones"])
    sign = 1.0 if objective["sense"] == "minimize" else -1.0
    return Problem(
        sign=sign,
        cost=sign * np.array(objective["linear"], dtype=np.float64),
        upper_quadratic=sparse.csc_array(sign * matrix_of(objective.get("quadratic"), size, size).T),
        constraint_matrix=matrix_of(constraints.get("matrix"), constraints["count"], size),
        conic_matrix=matrix_of(conic.get("matrix"), conic_rows, size),
        lower=bounds_of([constraints, variables], "lower", -np.inf),
        upper=bounds_of([constraints, variables], "upper", np.inf),
        offset=np.array(conic.get("offset", [0] * conic_rows), dtype=np.float64),
        cones=conic["cones"],
    )
