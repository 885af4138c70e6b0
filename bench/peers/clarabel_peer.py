import resource
import time
from functools import partial

import clarabel
import numpy as np

from peer import TOLERANCE, Attempt, Peer
from problem import Json, Problem
from standard_form import matrix_order, standard_form

STATUSES = {"Solved": "optimal", "PrimalInfeasible": "prim_infeas_cer", "DualInfeasible": "dual_infeas_cer"}
PLAIN_CONES = {
    "zero": clarabel.ZeroConeT,
    "nonnegative": clarabel.NonnegativeConeT,
    "quadratic": clarabel.SecondOrderConeT,
}
SEMIDEFINITE_BYTES = 4 * 2**30
"""As much as Coneyard can use. A cone of order 250 would have Clarabel ask for five times that."""


def native_cone(kind: str, dim: int, weights: list[float]) -> object:
    if kind == "exponential":
        return clarabel.ExponentialConeT()
    if kind == "semidefinite":
        return clarabel.PSDTriangleConeT(matrix_order(dim))
    if kind != "power":
        return PLAIN_CONES[kind](dim)
    if dim == 3:
        return clarabel.PowerConeT(weights[0])
    return clarabel.GenPowerConeT(weights, dim - len(weights))


class ClarabelPeer(Peer):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.form = standard_form(problem)
        self.cones = [native_cone(*block) for block in self.form.blocks]
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        has_matrices = any(kind == "semidefinite" for kind, _, _ in self.form.blocks)
        resource.setrlimit(resource.RLIMIT_DATA, (SEMIDEFINITE_BYTES if has_matrices else hard, hard))
        self.sweep_solvers: dict[str, clarabel.DefaultSolver] = {}

    def variants(self) -> list[str]:
        return ["faer", "qdldl"]

    def solve(self, variant: str, time_limit: float) -> Attempt:
        # Only faer has threads, and 0 is one for each core.
        method, threads = ("faer", 0) if variant == "threaded" else (variant, 1)
        solution = self.set_up(method, time_limit=time_limit, max_threads=threads).solve()
        # Clarabel's own clock covers set-up and solve, and leaves out the copying from Python.
        return self.attempt(solution, solution.solve_time)

    def sweep(self, variant: str, far_end: Problem, positions: list[float]) -> list[Attempt]:
        ends = {"q": (self.problem.cost, far_end.cost), "b": (self.form.rhs, standard_form(far_end).rhs)}
        moving = {key: (near, far) for key, (near, far) in ends.items() if not np.array_equal(near, far)}
        attempts = []
        for position in positions:
            # Lists cross into Rust faster than arrays do.
            update = {key: (near + position * (far - near)).tolist() for key, (near, far) in moving.items()}
            start = time.perf_counter()
            if variant not in self.sweep_solvers:
                # Clarabel refuses updates once presolve has removed a row.
                self.sweep_solvers[variant] = self.set_up(variant, presolve_enable=False)
            solver = self.sweep_solvers[variant]
            solver.update(**update)
            solution = solver.solve()
            attempts.append(self.attempt(solution, time.perf_counter() - start))
        return attempts

    def set_up(self, variant: str, **overrides: object) -> clarabel.DefaultSolver:
        settings = clarabel.DefaultSettings()
        tolerances = dict.fromkeys(["tol_gap_abs", "tol_gap_rel", "tol_feas"], TOLERANCE)
        chosen = {
            "verbose": False,
            "max_threads": 1,
            "direct_solve_method": variant,
            **tolerances,
            **overrides,
        }
        for name, value in chosen.items():
            setattr(settings, name, value)
        problem, form = self.problem, self.form
        return clarabel.DefaultSolver(
            problem.upper_quadratic, problem.cost, form.matrix, form.rhs, self.cones, settings
        )

    def attempt(self, solution: clarabel.DefaultSolution, seconds: float) -> Attempt:
        ending = str(solution.status)
        status = STATUSES.get(ending.removeprefix("Almost"), "unknown")
        vectors = partial(self.vectors, solution)
        return Attempt(seconds, solution.iterations, status, ending in STATUSES, ending, vectors)

    def vectors(self, solution: clarabel.DefaultSolution) -> Json:
        return self.problem.solution(np.array(solution.x), self.form.multipliers(np.array(solution.z)))
