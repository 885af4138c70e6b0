"""The form Ax + s = b, s in K, that Clarabel and SCS take. No variable or row is added to a cone.

Each slack is a combination of the problem's rows, s = T(Mx + h) + shift, so the multipliers of M are T'z.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from problem import Json, Problem, Vector

KINDS = ["zero", "nonnegative", "quadratic", "semidefinite", "exponential", "power"]
"""In the order that SCS requires."""

Combination = dict[int, float]
"""Rows of M with their coefficients."""


@dataclass
class Block:
    kind: str
    slacks: list[Combination]
    weights: list[float] = field(default_factory=list)
    shifts: list[float] | None = None


@dataclass
class StandardForm:
    matrix: "sparse.csc_array[np.float64]"
    rhs: Vector
    blocks: list[tuple[str, int, list[float]]]
    """Each cone's kind, dimension and weights."""
    transform: "sparse.csr_array[np.float64]"

    def multipliers(self, z: Vector) -> Vector:
        return np.asarray(self.transform.T @ z, dtype=np.float64)


def bound_blocks(problem: Problem) -> list[Block]:
    fixed = problem.lower == problem.upper
    sides = [
        ("zero", fixed, problem.lower, 1.0),
        ("nonnegative", ~fixed & np.isfinite(problem.lower), problem.lower, 1.0),
        ("nonnegative", ~fixed & np.isfinite(problem.upper), problem.upper, -1.0),
    ]
    return [
        Block(kind, [{int(row): sign} for row in np.flatnonzero(chosen)], shifts=list(-sign * bounds[chosen]))
        for kind, chosen, bounds, sign in sides
    ]


def power_block(cone: Json, rows: range) -> Block:
    alpha = cone.get("alpha") or [1.0] * (len(rows) - 1)
    total = math.fsum(alpha)
    weights = [weight / total for weight in alpha]
    # Clarabel wants weights that add up to 1 to the last bit.
    weights[-1] = 1.0 - sum(weights[:-1])
    if len(weights) == len(rows):
        return Block("nonnegative", [{row: 1.0} for row in rows])
    if len(weights) == 1:
        return Block("quadratic", [{row: 1.0} for row in rows])
    scales = [1 / weight for weight in weights] if cone["type"].startswith("dual_") else []
    return Block(
        "power", [{row: scales[i] if i < len(scales) else 1.0} for i, row in enumerate(rows)], weights
    )


def matrix_order(dim: int) -> int:
    return math.isqrt(2 * dim)


def semidefinite_block(rows: range, by_rows: bool) -> Block:
    """SCS lists the lower triangle by columns, as Coneyard does, and Clarabel by rows."""
    columns, matrix_rows = np.triu_indices(matrix_order(len(rows)))
    places = np.lexsort((columns, matrix_rows)) if by_rows else np.arange(len(rows))
    return Block("semidefinite", [{rows[place]: 1.0} for place in places.tolist()])


def cone_block(cone: Json, rows: range, triangle_by_rows: bool) -> Block:
    plain = [{row: 1.0} for row in rows]
    match cone["type"]:
        case "free":
            return Block("zero", [])
        case "zero" | "nonnegative" | "quadratic":
            return Block(cone["type"], plain)
        case "nonpositive":
            return Block("nonnegative", [{row: -1.0} for row in rows])
        case "rotated_quadratic":
            half = math.sqrt(0.5)
            rotated = [{rows[0]: half, rows[1]: half}, {rows[0]: half, rows[1]: -half}]
            return Block("quadratic", rotated + plain[2:])
        case "semidefinite":
            return semidefinite_block(rows, triangle_by_rows)
        case "exponential":
            return Block("exponential", plain[::-1])
        case "dual_exponential":
            # (a, b, c) is in the dual cone exactly when (a, -c, c - b) is in the primal one.
            return Block("exponential", [{rows[2]: 1.0, rows[1]: -1.0}, {rows[2]: -1.0}, plain[0]])
        case _:
            return power_block(cone, rows)


def standard_form(problem: Problem, triangle_by_rows: bool = True) -> StandardForm:
    blocks = bound_blocks(problem)
    end = len(problem.lower)
    for cone in problem.cones:
        blocks.append(cone_block(cone, range(end, end + cone["dim"]), triangle_by_rows))
        end += cone["dim"]
    blocks = sorted((block for block in blocks if block.slacks), key=lambda block: KINDS.index(block.kind))

    slacks = [slack for block in blocks for slack in block.slacks]
    transform = sparse.csr_array(
        (
            np.array([value for slack in slacks for value in slack.values()], dtype=np.float64),
            np.array([row for slack in slacks for row in slack], dtype=np.int32),
            np.cumsum([0] + [len(slack) for slack in slacks], dtype=np.int32),
        ),
        shape=(len(slacks), end),
    )
    identity = sparse.eye_array(len(problem.cost), format="csc")
    stacked = sparse.vstack([problem.constraint_matrix, identity, problem.conic_matrix], format="csr")
    matrix = sparse.csc_array(-(transform @ stacked))
    matrix.sort_indices()
    shifts = np.array([shift for block in blocks for shift in block.shifts or [0.0] * len(block.slacks)])
    rhs = transform @ np.concatenate([np.zeros(len(problem.lower)), problem.offset]) + shifts
    layout = [(block.kind, len(block.slacks), block.weights) for block in blocks]
    return StandardForm(matrix, rhs, layout, transform)
