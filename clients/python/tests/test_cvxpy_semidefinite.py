"""CVXPY's matrix atoms and constraints, against closed forms."""

import cvxpy as cp
import numpy as np
import pytest

from coneyard.cvxpy import sweep

RANDOM = np.random.default_rng(7)
M = RANDOM.normal(size=(5, 4))
S = M.T @ M + np.eye(4)
EIGENVALUES = np.linalg.eigvalsh(S)
V = RANDOM.normal(size=4)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e4])
@pytest.mark.parametrize(
    ("atom", "matrix", "sense"),
    [
        (cp.lambda_max, S, cp.Minimize),
        (cp.lambda_min, S, cp.Maximize),
        (lambda x: cp.lambda_sum_largest(x, 2), S, cp.Minimize),
        (cp.log_det, S, cp.Maximize),
        (cp.tr_inv, S, cp.Minimize),
        (lambda x: cp.matrix_frac(V, x), S, cp.Minimize),
        (cp.normNuc, M, cp.Minimize),
        (cp.sigma_max, M, cp.Minimize),
    ],
)
def test_an_atom_of_a_fixed_matrix_has_its_value(atom, matrix, sense, unit, solver):
    x = cp.Variable(matrix.shape, symmetric=matrix is S)
    problem = cp.Problem(sense(atom(x)), [x == unit * matrix])
    problem.solve(solver=solver)
    assert problem.solution.opt_val == pytest.approx(atom(cp.Constant(unit * matrix)).value, rel=1e-5)


@pytest.mark.parametrize("attributes", [{}, {"symmetric": True}])
def test_the_dual_of_a_matrix_variable_is_a_matrix(attributes, solver):
    x = cp.Variable((4, 4), **attributes)
    constraints = [x >> 0, cp.trace(x) == 1]
    assert cp.Problem(cp.Minimize(cp.trace(S @ x)), constraints).solve(solver=solver) == pytest.approx(
        EIGENVALUES[0]
    )
    assert constraints[0].dual_value == pytest.approx(S - EIGENVALUES[0] * np.eye(4), abs=1e-6)


def test_duals_of_exponential_cones_follow_those_of_a_matrix(solver):
    x = cp.Variable(3)
    cone = cp.ExpCone(x[0], cp.Constant(1), x[1])
    cp.Problem(cp.Minimize(x[1] + x[2]), [x[2] * np.eye(4) >> S, cone, x[0] >= 0]).solve(solver=solver)
    assert [float(np.squeeze(part)) for part in cone.dual_value] == pytest.approx([-1, -1, 1], abs=1e-4)


def test_a_hermitian_variable(solver):
    h = S + 1j * (np.triu(S, 1) - np.triu(S, 1).T)
    x = cp.Variable((4, 4), hermitian=True)
    problem = cp.Problem(cp.Maximize(cp.real(cp.trace(h @ x))), [x >> 0, cp.real(cp.trace(x)) == 1])
    assert problem.solve(solver=solver) == pytest.approx(np.linalg.eigvalsh(h)[-1])


def test_an_unstable_system_has_no_lyapunov_function(solver):
    p = cp.Variable((4, 4), symmetric=True)
    for shift, status in [(-0.1, cp.OPTIMAL), (0.1, cp.INFEASIBLE)]:
        a = S + (shift - EIGENVALUES[-1]) * np.eye(4)
        problem = cp.Problem(cp.Minimize(cp.trace(p)), [p >> np.eye(4), a.T @ p + p @ a << 0])
        problem.solve(solver=solver)
        assert problem.status == status


def test_a_sweep_over_a_matrix_inequality(solver):
    shift, t = cp.Parameter(), cp.Variable()
    problem = cp.Problem(cp.Minimize(t), [t * np.eye(4) >> S + shift * np.outer(V, V)])
    shifts = [0.0, 0.5, 2.0]
    expected = [np.linalg.eigvalsh(S + each * np.outer(V, V))[-1] for each in shifts]
    assert sweep(problem, {shift: shifts}, solver=solver).objective == pytest.approx(expected)
