import time

import highspy
import numpy as np
from scipy import sparse

from peer import TOLERANCE, Attempt, Peer
from problem import Json, Problem

STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "prim_infeas_cer",
    highspy.HighsModelStatus.kUnbounded: "dual_infeas_cer",
}


def native_model(problem: Problem) -> highspy.HighsModel:
    model = highspy.HighsModel()
    matrix, lp = problem.constraint_matrix, model.lp_
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = problem.cost
    lp.row_lower_, lp.col_lower_ = np.split(problem.lower, [lp.num_row_])
    lp.row_upper_, lp.col_upper_ = np.split(problem.upper, [lp.num_row_])
    lp.a_matrix_.start_ = matrix.indptr.tolist()
    lp.a_matrix_.index_ = matrix.indices.tolist()
    lp.a_matrix_.value_ = matrix.data.tolist()
    if problem.upper_quadratic.nnz > 0:
        triangle = sparse.csc_array(problem.upper_quadratic.T)
        model.hessian_.dim_ = lp.num_col_
        model.hessian_.start_ = triangle.indptr.tolist()
        model.hessian_.index_ = triangle.indices.tolist()
        model.hessian_.value_ = triangle.data.tolist()
    return model


class HighsPeer(Peer):
    def variants(self) -> list[str]:
        if self.problem.cones:
            return []
        return ["choose"] if self.problem.upper_quadratic.nnz > 0 else ["simplex", "ipm"]

    def solve(self, variant: str, time_limit: float) -> Attempt:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("solver", variant)
        highs.setOptionValue("time_limit", float(time_limit))
        # The other solvers return no basis, so HiGHS looks for one only where it needs it.
        highs.setOptionValue("run_crossover", "choose")
        for name in ["primal_feasibility", "dual_feasibility", "ipm_optimality"]:
            highs.setOptionValue(f"{name}_tolerance", TOLERANCE)
        highs.passModel(native_model(self.problem))
        start = time.perf_counter()
        highs.run()
        seconds = time.perf_counter() - start

        info, ending, solution = highs.getInfo(), highs.getModelStatus(), highs.getSolution()
        counts = [info.simplex_iteration_count, info.ipm_iteration_count, info.qp_iteration_count]

        def vectors() -> Json:
            multipliers = np.concatenate([solution.row_dual, solution.col_dual])
            return self.problem.solution(np.array(solution.col_value), multipliers)

        status = STATUSES.get(ending, "unknown")
        return Attempt(
            seconds, max(counts), status, ending in STATUSES, highs.modelStatusToString(ending), vectors
        )
