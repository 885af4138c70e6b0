import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from models import every_cone
from numpy.testing import assert_allclose

from coneyard import InputError
from coneyard.cvxpy import Coneyard, sweep


@pytest.fixture
def nearest():
    """The point nearest to the target with entries from 0 to the cap. A negative cap is infeasible."""
    x, target, cap = cp.Variable(2, name="x"), cp.Parameter(2, name="target"), cp.Parameter(name="cap")
    target.value = np.array([1.0, 3.0])
    return cp.Problem(cp.Minimize(cp.sum_squares(x - target)), [x <= cap, x >= 0]), x, target, cap


def test_values_duals_and_frame(nearest):
    problem, x, target, cap = nearest
    solutions = sweep(problem, {cap: [2, -1, 0.5]})
    target.value = np.array([100.0, 100.0])
    nothing = [np.nan, np.nan]

    assert solutions.status == ["optimal", "infeasible", "optimal"]
    assert_allclose(solutions.objective, [1, np.inf, 6.5], atol=1e-6)
    assert_allclose(solutions.value(x), [[1, 2], nothing, [0.5, 0.5]], atol=1e-6)
    assert_allclose(solutions.value(target[1] - x[1] + cap), [3, np.nan, 3], atol=1e-6)
    assert_allclose(solutions.dual_value(problem.constraints[0]), [[0, 2], nothing, [1, 5]], atol=1e-6)
    frame = solutions.to_frame()
    assert list(frame) == ["cap", "status", "objective", "error", "x[0]", "x[1]"]
    assert_allclose(frame[["cap", "x[1]"]], [[2, 2], [-1, np.nan], [0.5, 0.5]], atol=1e-6)
    assert_allclose(solutions.to_frame(total=cp.sum(x))["total"], [3, np.nan, 1], atol=1e-6)
    assert target.value[0] == 100


def test_matrix_entries_stand_under_their_names():
    x, scale = cp.Variable((2, 3), name="X"), cp.Parameter()
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - scale * np.arange(6).reshape(2, 3))))
    assert_allclose(
        sweep(problem, {scale: [1, 10]}).to_frame()[["X[0,2]", "X[1,0]"]], [[2, 3], [20, 30]], atol=1e-5
    )


def test_the_duals_of_cones_are_those_of_each_point():
    problem, grid = every_cone()
    solutions = sweep(problem, grid)
    for cone in problem.constraints[:4]:
        stacked = solutions.dual_value(cone)
        solutions.unpack(-1)
        for found, expected in zip(stacked, cone.dual_value, strict=True):
            assert_allclose(found[-1], expected)


def test_the_problem_is_left_as_it_was(nearest):
    problem, x, _, cap = nearest
    cap.value = 2
    problem.solve(solver=cp.CLARABEL)
    before = x.value.copy(), problem.constraints[0].dual_value.copy()
    solutions = sweep(problem, {cap: [0.1, 0.2]})
    solutions.to_frame(slack=cap - x)
    solutions.dual_value(problem.constraints[0])
    assert cap.value == 2
    assert_allclose((x.value, problem.constraints[0].dual_value), before, rtol=0)


def test_scalars_make_a_grid_under_their_names(url):
    x, first, second = cp.Variable(), cp.Parameter(name="risk aversion"), cp.Parameter(name="risk-aversion")
    third = cp.Parameter(name="3γ")  # noqa: RUF001
    problem = cp.Problem(cp.Minimize(x), [x >= first + 10 * second + 100 * third])
    grid = {first: range(3), second: pd.Series([1, 1]), third: [2]}
    solutions = sweep(problem, grid, solver=Coneyard(url, priority=3), name="three")
    info = solutions.sweep.info
    assert info["parameters"] == ["risk_aversion", "risk_aversion_", "p3γ"]  # noqa: RUF001
    assert (info["shape"], info["name"], info["priority"]) == ([3, 2, 1], "three", 3)
    assert_allclose(solutions.objective.reshape(solutions.shape)[:, 1, 0], [210, 211, 212])


def test_a_frame_gives_a_vector_per_row(nearest):
    problem, x, target, cap = nearest
    cap.value = 10
    targets = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]})
    solutions = sweep(problem, {target: targets})
    assert_allclose(solutions.value(x), targets, atol=1e-6)
    assert list(solutions.to_frame()["target"]) == [0, 1, 2]


def test_points_without_an_answer_are_marked_and_hold_no_values():
    problem, grid = every_cone()
    with pytest.warns(UserWarning, match="3 of 3 points have no answer.*iteration_limit"):
        solutions = sweep(problem, grid, max_iterations=1)
    assert solutions.status == [cp.USER_LIMIT] * 3
    assert np.isnan(solutions.objective).all()
    assert np.isnan(solutions.value(problem.variables()[0])).all()
    with pytest.raises(cp.SolverError, match="point 1 has no answer"):
        solutions.unpack(1)


def test_a_point_with_invalid_data_fails_alone():
    x, t, exponent = cp.Variable(2), cp.Variable(), cp.Parameter(value=0.5)
    problem = cp.Problem(cp.Maximize(t), [cp.PowCone3D(x[0], x[1], t, exponent), cp.sum(x) <= 1])
    with pytest.warns(UserWarning, match="1 of 2 points"):
        frame = sweep(problem, {exponent: [1.5, 0.5]}).to_frame()
    assert list(frame["status"]) == [cp.SOLVER_ERROR, cp.OPTIMAL]
    assert "must be positive" in frame["error"][0]


def test_mistakes_are_named_before_anything_is_sent(nearest, proxy):
    problem, x, target, cap = nearest
    gamma = cp.Parameter(nonneg=True, name="gamma")
    scaled = cp.Problem(cp.Minimize(gamma * cp.norm(x)))
    squared = cp.Problem(cp.Minimize(gamma * gamma * cp.norm(x)))
    for model, values, error, message in [
        (problem, {}, InputError, "at least one parameter"),
        (problem, {cap: []}, InputError, "cap has no values"),
        (problem, {cap: 1.0}, TypeError, "values of cap must be a sequence"),
        (problem, {"cap": [1]}, TypeError, "only a cvxpy.Parameter"),
        (problem, {cap: [1, np.nan]}, InputError, "value 1 of cap: expected finite"),
        (problem, {cap: [1], target: [1, 2]}, InputError, r"value 0 of target: expected the shape \(2,\)"),
        (problem, {cap: [1], gamma: [1]}, InputError, "gamma is not a parameter of this problem"),
        (problem, {target: [[1, 2]]}, cp.error.ParameterError, "cap is not swept"),
        (problem, [{cap: 1}, {gamma: 1}], InputError, "point 1 does not have the same parameters"),
        (scaled, {gamma: [1, -1]}, InputError, "value 1 of gamma: .*nonnegative"),
        (squared, {gamma: [1]}, cp.error.DPPError, "needs a DPP problem"),
    ]:
        with pytest.raises(error, match=message):
            sweep(model, values, url=proxy.url)
    assert proxy.requests == []
    assert gamma.value is None
