import scs

from peer import TOLERANCE, Attempt, Peer
from problem import Problem
from standard_form import matrix_order, standard_form

FULL = {scs.SOLVED: "optimal", scs.INFEASIBLE: "prim_infeas_cer", scs.UNBOUNDED: "dual_infeas_cer"}
INACCURATE = {
    scs.SOLVED_INACCURATE: "optimal",
    scs.INFEASIBLE_INACCURATE: "prim_infeas_cer",
    scs.UNBOUNDED_INACCURATE: "dual_infeas_cer",
}
NO_ITERATION_LIMIT = 2**30


class ScsPeer(Peer):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.form = standard_form(problem, triangle_by_rows=False)

    def variants(self) -> list[str]:
        """SCS has power cones of dimension 3 only."""
        return ["default"] if set(self.dims("power")) <= {3} else []

    def dims(self, wanted: str) -> list[int]:
        return [dim for kind, dim, _ in self.form.blocks if kind == wanted]

    def solve(self, variant: str, time_limit: float) -> Attempt:
        problem, form = self.problem, self.form
        data = {"A": form.matrix, "b": form.rhs, "c": problem.cost}
        if problem.upper_quadratic.nnz > 0:
            data["P"] = problem.upper_quadratic
        cones = {
            "z": sum(self.dims("zero")),
            "l": sum(self.dims("nonnegative")),
            "q": self.dims("quadratic"),
            "s": [matrix_order(dim) for dim in self.dims("semidefinite")],
            "ep": len(self.dims("exponential")),
            "p": [weights[0] for kind, _, weights in form.blocks if kind == "power"],
        }
        answer = scs.solve(
            data,
            cones,
            eps_abs=TOLERANCE,
            eps_rel=TOLERANCE,
            time_limit_secs=time_limit,
            max_iters=NO_ITERATION_LIMIT,
            verbose=False,
        )
        info = answer["info"]
        return Attempt(
            seconds=(info["setup_time"] + info["solve_time"]) / 1000,
            iterations=info["iter"],
            status=(FULL | INACCURATE).get(info["status_val"], "unknown"),
            accurate=info["status_val"] in FULL,
            ending=info["status"],
            solution=lambda: problem.solution(answer["x"], form.multipliers(answer["y"])),
        )
