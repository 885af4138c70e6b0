import warnings
from collections.abc import Callable
from typing import Any, Unpack

import cvxpy as cp
import cvxpy.settings as s
from cvxpy.constraints import PowCone3D, PowConeND
from cvxpy.error import DPPError, ParameterError
from cvxpy.reductions.solution import Solution, failure_solution

from .._errors import InputError
from .._result import Result
from .._settings import Settings, check_names
from ._points import Points, Values, values_kept
from ._solutions import SweepSolutions
from ._solver import Coneyard, status_of
from ._template import sweep_request

_NOT_DPP = (
    "A sweep needs a DPP problem, whose data are affine in its parameters, and this is not one. "
    "Give a product or a function of parameters a Parameter of its own, and make constants of those "
    "that stay fixed. See https://www.cvxpy.org/tutorial/dpp/index.html"
)


def sweep(
    problem: cp.Problem,
    values: Values,
    *,
    solver: Coneyard | None = None,
    url: str | None = None,
    api_key: str | None = None,
    gp: bool = False,
    progress: bool | None = None,
    **settings: Unpack[Settings],
) -> SweepSolutions:
    """Solves a DPP problem at many parameter values, as one sweep on the server. Ctrl-C cancels it.

    `values` is `{parameter: values}` for every combination, the last parameter varying fastest, or a list
    of `{parameter: value}` for just those points. Others keep their values, and `problem` is left as it is.
    """
    if solver and (url or api_key):
        raise TypeError("give either a solver, or a url and an api_key")
    check_names(settings)
    solver = solver or Coneyard(url, api_key)
    points = Points.read(values)
    with values_kept(points.parameters):
        request, invert = _compile(problem, points, solver, gp)
        request.update({**solver._settings, **settings})
        work = solver._client.sweep(**request)
        with work._cancelled_on_interrupt():
            work.wait(progress=progress)

        solutions, errors = [], []
        for row in work._rows():
            result = Result._read(row) if row["state"] == "completed" else None
            if result is None or result.status == "unknown":
                solutions.append(failure_solution(status_of(result) if result else s.SOLVER_ERROR))
                errors.append(result.termination if result else row["error"])
                continue
            # Variables are projected on their bounds, which may hold parameters.
            points.assign(row["index"])
            solutions.append(invert(result, work.id))
            errors.append(None)

    reasons = [error for error in errors if error]
    if reasons:
        message = f"{len(reasons)} of {len(points)} points have no answer; the first reason is: {reasons[0]}"
        warnings.warn(message, stacklevel=2)
    return SweepSolutions(problem, points, work, solutions, errors)


def _compile(
    problem: cp.Problem, points: Points, solver: Coneyard, gp: bool
) -> tuple[dict[str, Any], Callable[[Result, str], Solution]]:
    """Gives the arguments of `Client.sweep`, and the way back from a point's result."""
    in_weights = [
        parameter
        for constraint in problem.constraints
        if isinstance(constraint, PowCone3D | PowConeND)
        for parameter in constraint.alpha.parameters()
    ]
    _check_parameters(problem, points, problem.parameters() + in_weights)
    # CVXPY checks a cone's weights as it compiles, but a point with bad ones should fail alone.
    with values_kept(in_weights):
        points.assign(0)
    # A problem caches its compilation, and the user's cache is not ours to replace.
    twin = cp.Problem(problem.objective, problem.constraints)
    try:
        data, chain, inverse_data = twin.get_problem_data(solver, gp=gp, enforce_dpp=True)
    except DPPError:
        raise DPPError(_NOT_DPP) from None

    def pass_on_values() -> None:
        for reduction in chain.reductions:
            reduction.update_parameters(twin)

    # Weights need not be affine in the parameters, so they are worked out at every point.
    sweeps_weights = not {each.id for each in in_weights}.isdisjoint(each.id for each in points.parameters)
    steps = points.joined() if sweeps_weights else points
    request = sweep_request(data[s.PARAM_PROB], steps, pass_on_values, sweeps_weights)
    return request, lambda result, work_id: chain.invert((result, work_id), inverse_data)


def _check_parameters(problem: cp.Problem, points: Points, used: list[cp.Parameter]) -> None:
    if not problem.variables():
        raise InputError("the problem has no variables")
    used_ids, swept_ids = {each.id for each in used}, {each.id for each in points.parameters}
    for parameter in points.parameters:
        if parameter.id not in used_ids:
            raise InputError(f"{parameter.name()} is not a parameter of this problem")
    for parameter in used:
        if parameter.id not in swept_ids and parameter.value is None:
            raise ParameterError(f"{parameter.name()} is not swept, so it needs a value")
