import numpy as np
import piqp
from scipy import sparse

from peer import TOLERANCE, Attempt, Peer
from problem import Json

STATUSES = {
    "PIQP_SOLVED": "optimal",
    "PIQP_PRIMAL_INFEASIBLE": "prim_infeas_cer",
    "PIQP_DUAL_INFEASIBLE": "dual_infeas_cer",
}


class PiqpPeer(Peer):
    def variants(self) -> list[str]:
        return [] if self.problem.cones else ["sparse"]

    def solve(self, variant: str, time_limit: float) -> Attempt:
        """PIQP has no time limit; the harness ends a process that overruns."""
        problem = self.problem
        rows = sparse.csr_array(problem.constraint_matrix)
        row_lower, lower = np.split(problem.lower, [rows.shape[0]])
        row_upper, upper = np.split(problem.upper, [rows.shape[0]])
        equal = row_lower == row_upper
        ranged = ~equal & (np.isfinite(row_lower) | np.isfinite(row_upper))

        solver = piqp.SparseSolver()
        solver.settings.compute_timings = True
        for name in ["eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"]:
            setattr(solver.settings, name, TOLERANCE)
        equations = (sparse.csc_matrix(rows[equal]), row_lower[equal])
        ranges = (sparse.csc_matrix(rows[ranged]), row_lower[ranged], row_upper[ranged])
        solver.setup(
            sparse.csc_matrix(problem.upper_quadratic), problem.cost, *equations, *ranges, lower, upper
        )
        ending = solver.solve().name

        def vectors() -> Json:
            result = solver.result
            multipliers = np.zeros(len(equal))
            multipliers[equal] = -result.y
            multipliers[ranged] = result.z_l - result.z_u
            return problem.solution(result.x, np.concatenate([multipliers, result.z_bl - result.z_bu]))

        info = solver.result.info
        seconds = info.setup_time + info.solve_time
        return Attempt(
            seconds, info.iter, STATUSES.get(ending, "unknown"), ending in STATUSES, ending, vectors
        )
