"""Single solves and sweeps give the statuses, values and duals that Clarabel gives."""

import itertools

import cvxpy as cp
import numpy as np
import pytest
from models import MODELS, cone_weights, geometric

from coneyard.cvxpy import sweep

# An objective that is right to 1e-8 settles the point only to about its square root.
ACCURACY = {"atol": 2e-4, "rtol": 2e-4}


def points_of(values):
    if isinstance(values, list):
        return values
    return [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]


def assign(point):
    for parameter, value in point.items():
        parameter.value = np.array(value)


def outcome(problem):
    vectors = [variable.value for variable in problem.variables()]
    vectors += [dual.value for constraint in problem.constraints for dual in constraint.dual_variables]
    return problem.status, problem.value, vectors


def assert_agrees_with_clarabel(problem, gp):
    status, value, vectors = outcome(problem)
    reference = cp.Problem(problem.objective, problem.constraints)
    reference.solve(solver=cp.CLARABEL, gp=gp, tol_gap_abs=1e-10, tol_gap_rel=1e-10)
    # Clarabel does not always reach so tight a gap.
    assert status == reference.status.removesuffix("_inaccurate")
    assert value == pytest.approx(reference.value, abs=1e-6, rel=1e-6)
    if status == cp.OPTIMAL:
        for found, expected in zip(vectors, outcome(reference)[2], strict=True):
            np.testing.assert_allclose(found, expected, **ACCURACY)


@pytest.mark.filterwarnings("ignore:.*not DPP")
@pytest.mark.parametrize("model", [*MODELS, cone_weights])
def test_solving_again_with_new_values(model, solver):
    problem, values = model()
    for point in points_of(values):
        assign(point)
        problem.solve(solver=solver, gp=model is geometric)
        assert_agrees_with_clarabel(problem, model is geometric)


@pytest.mark.parametrize("model", MODELS)
def test_sweep(model, proxy):
    problem, values = model()
    solutions = sweep(problem, values, url=proxy.url, gp=model is geometric)
    assert [request.path for request in proxy.posts()] == ["/v1/sweeps"]
    assert len(solutions) == len(points_of(values))
    for index, point in enumerate(points_of(values)):
        solutions.unpack(index)
        for parameter, value in point.items():
            np.testing.assert_array_equal(parameter.value, value)
        assert solutions.objective[index] == pytest.approx(problem.value, abs=1e-6, rel=1e-6)
        assert_agrees_with_clarabel(problem, model is geometric)
