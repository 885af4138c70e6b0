from itertools import combinations

import cvxpy as cp
import numpy as np
import pytest

from coneyard.cvxpy import sweep

RANDOM = np.random.default_rng(5)
FEATURES, TARGET = RANDOM.normal(size=(12, 7)), RANDOM.normal(size=12)


def best_subset(size):
    """The least sum of squares over every choice of columns."""
    choices = combinations(range(FEATURES.shape[1]), size)
    return min(np.linalg.lstsq(FEATURES[:, list(choice)], TARGET)[1][0] for choice in choices)


def regression(size):
    weights, used = cp.Variable(7), cp.Variable(7, boolean=True)
    error = cp.sum_squares(FEATURES @ weights - TARGET)
    return cp.Problem(cp.Minimize(error), [cp.abs(weights) <= 100 * used, cp.sum(used) <= size]), weights


@pytest.mark.parametrize("use_quad_obj", [True, False])
def test_best_subset_regression_matches_enumeration(use_quad_obj, solver):
    problem, weights = regression(3)
    value = problem.solve(solver=solver, integer_gap=0, use_quad_obj=use_quad_obj)
    assert value == pytest.approx(best_subset(3), rel=1e-6)
    assert np.count_nonzero(weights.value) == 3
    result = problem.solver_stats.extra_stats["result"]
    assert result.bound == pytest.approx(value, rel=1e-6)
    assert result.duals is None
    assert result.nodes >= 1


def test_a_sweep_over_the_number_of_columns(solver):
    size = cp.Parameter(name="size")
    solutions = sweep(regression(size)[0], {size: [1, 2, 4]}, solver=solver)
    assert solutions.objective == pytest.approx([best_subset(k) for k in (1, 2, 4)], rel=1e-4)


def test_a_problem_with_only_fractional_points_is_infeasible(solver):
    x = cp.Variable(2, integer=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [cp.norm(x - 0.5) <= 0.6])
    problem.solve(solver=solver)
    assert problem.status == cp.INFEASIBLE
