from collections.abc import Mapping
from typing import Any, Unpack, cast

import cvxpy.settings as s
import numpy as np
from cvxpy.constraints import SOC, ExpCone, NonNeg, PowCone3D, PowConeND, SvecPSD, Zero
from cvxpy.error import SolverError
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.utilities.psd_utils import TriangleKind

from .._client import Client
from .._errors import ConeyardError
from .._result import Duals, Result
from .._settings import Settings, check_names
from ._affine import Affine, AffineMatrix
from ._program import ConeProgram, cone_weights, semidefinite_dims

# Each claim's status at full and at reduced accuracy.
_CLAIMS = {
    "optimal": (s.OPTIMAL, s.OPTIMAL_INACCURATE),
    "prim_infeas_cer": (s.INFEASIBLE, s.INFEASIBLE_INACCURATE),
    "dual_infeas_cer": (s.UNBOUNDED, s.UNBOUNDED_INACCURATE),
}
# CVXPY acts on these itself, yet passes them on.
_CVXPY_OPTIONS = {"use_quad_obj"}


def status_of(result: Result) -> str:
    if result.status in _CLAIMS:
        return _CLAIMS[result.status][result.termination == "reduced_accuracy"]
    if result.termination == "integer_infeasible":
        return s.INFEASIBLE
    hit_limit = result.termination in ("iteration_limit", "time_limit")
    return s.USER_LIMIT if hit_limit and result.x is not None else s.SOLVER_ERROR


class Coneyard(ConicSolver):
    """Solves on a Coneyard server: `problem.solve(solver=Coneyard(url=...))`.

    `settings` are those of `Client.submit`. They may also be given to `solve`, where they win.
    """

    SUPPORTED_CONSTRAINTS = [Zero, NonNeg, SOC, SvecPSD, ExpCone, PowCone3D, PowConeND]  # type: ignore[list-item]  # noqa: RUF012
    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    PSD_TRIANGLE_KIND = TriangleKind.LOWER  # type: ignore[assignment]
    PSD_SQRT2_SCALING = True  # type: ignore[assignment]
    # CVXPY has z >= y exp(x/y) for (x, y, z), and Coneyard has it for (z, y, x).
    EXP_CONE_ORDER = [2, 1, 0]  # type: ignore[assignment]  # noqa: RUF012

    def __init__(
        self,
        url: str | None = None,
        api_key: str | None = None,
        *,
        client: Client | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        super().__init__()
        if client and (url or api_key):
            raise TypeError("give either a client, or a url and an api_key")
        check_names(settings)
        self._client = client or Client(url, api_key)
        self._settings = settings

    def __repr__(self) -> str:
        return f"Coneyard({self._client.url!r})"

    # CVXPY reuses a problem's compilation only for a solver that equals the last one.
    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Coneyard)
            and type(other) is type(self)
            and (self._client._transport, self._settings) == (other._client._transport, other._settings)
        )

    def __hash__(self) -> int:
        return hash(self._client._transport)

    def name(self) -> str:
        return "CONEYARD"

    def import_solver(self) -> None:
        """The solver runs on the server, so there is nothing to import."""

    def cite(self, data: Any) -> str:
        return "@misc{coneyard,\n  title = {Coneyard: a batch-solve service for conic optimisation}\n}"

    def supports_quad_obj(self) -> bool:
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = ConicSolver.apply(self, problem)
        # A power cone's weights may be parameters, whose values CVXPY reads only when it first compiles.
        dims = data[self.DIMS] = ConeDims(data[s.PARAM_PROB].constr_map)
        # The counts that CVXPY's QP solvers publish.
        data["n_eq"], data["n_ineq"] = dims.zero, dims.nonneg
        data[s.OFFSET] = inverse_data[s.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any] | None,
        solver_cache: Any = None,
    ) -> tuple[Result, str]:
        overrides = {name: value for name, value in (solver_opts or {}).items() if name not in _CVXPY_OPTIONS}
        check_names(overrides)
        try:
            job = self._client._start(
                _program(data).document(), None, cast(Settings, {**self._settings, **overrides})
            )
            with job._cancelled_on_interrupt():
                if verbose:
                    print(f"Job {job.id} on {self._client.url}", flush=True)
                result = job.result()
            if verbose:
                print(job.log(), end="")
        except ConeyardError as error:
            raise SolverError(f"Coneyard: {error}") from error
        if status_of(result) == s.SOLVER_ERROR:
            raise SolverError(f"Coneyard: job {job.id} ended without an answer ({result.termination})")
        return result, job.id

    def invert(self, solution: tuple[Result, str], inverse_data: Any) -> Solution:
        result, work_id = solution
        status = status_of(result)
        statistics = {
            s.SOLVE_TIME: result.solve_seconds,
            s.NUM_ITERS: result.iterations,
            s.EXTRA_STATS: {"id": work_id, "result": result},
        }
        duals = self._duals(result.duals, inverse_data) if result.duals else {}
        if status not in s.SOLUTION_PRESENT:
            return failure_solution(status, statistics, duals)
        objective = np.nan if result.primal_objective is None else result.primal_objective
        return Solution(status, objective, {inverse_data[self.VAR_ID]: result.x}, duals, statistics)

    def _duals(self, duals: Duals, inverse_data: Any) -> dict[int, Any]:
        """Both sides write Px + c = A'z with z in the dual cone, so only the exponential rows differ."""
        dims = inverse_data[self.DIMS]
        multipliers = np.concatenate([duals.constraints[: dims.zero + dims.nonneg], duals.conic])
        first = dims.zero + dims.nonneg + sum(dims.soc) + sum(semidefinite_dims(dims))
        order = first + utilities.expcone_permutor(dims.exp, self.EXP_CONE_ORDER)
        multipliers[first : first + order.size] = multipliers[order]
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        return utilities.get_dual_values(multipliers, utilities.extract_dual_value, constraints)


def _program(data: Mapping[str, Any]) -> ConeProgram:
    quadratic, lower, upper = data.get(s.P), data[s.LOWER_BOUNDS], data[s.UPPER_BOUNDS]
    return ConeProgram(
        source=data[s.PARAM_PROB],
        quadratic=None if quadratic is None else AffineMatrix.lower_symmetric_part(quadratic),
        linear=Affine.constant(data[s.C]),
        constant=Affine.constant(data[s.OFFSET]),
        matrix=-AffineMatrix.constant(data[s.A]),
        offset=Affine.constant(data[s.B]),
        lower=None if lower is None else Affine.constant(lower),
        upper=None if upper is None else Affine.constant(upper),
        weights=Affine.constant(cone_weights(data[Coneyard.DIMS])),
    )
