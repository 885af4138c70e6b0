"""Semidefinite models as Fusion and CVXPY send them through MOSEK's remote protocol."""

import cvxpy as cp
import numpy as np
import pytest
from mosek.fusion import Domain, Expr, Matrix, Model, ObjectiveSense

# The adjacency matrix of a cycle of five.
CYCLE = np.roll(np.eye(5), 1, axis=0) + np.roll(np.eye(5), -1, axis=0)
LEAST = -2 * np.cos(np.pi / 5)


def test_a_matrix_variable_in_fusion(url):
    with Model() as model:
        x = model.variable(Domain.inPSDCone(5))
        model.constraint(x.diag(), Domain.equalsTo(1))
        model.objective(ObjectiveSense.Minimize, Expr.dot(Matrix.dense(CYCLE), x))
        model.optserverHost(url)
        model.solve()
        assert model.primalObjValue() == pytest.approx(5 * LEAST)
        assert x.level().reshape(5, 5)[0, 1] == pytest.approx(LEAST / 2, abs=1e-5)
        assert x.dual().reshape(5, 5) == pytest.approx(CYCLE - LEAST * np.eye(5), abs=1e-5)


def test_a_matrix_inequality_in_fusion(url):
    with Model() as model:
        t = model.variable()
        slack = Expr.sub(Matrix.dense(CYCLE), Expr.mul(t, Matrix.eye(5)))
        inequality = model.constraint(slack, Domain.inPSDCone(5))
        model.objective(ObjectiveSense.Maximize, t)
        model.optserverHost(url)
        model.solve()
        assert t.level()[0] == pytest.approx(LEAST)
        assert np.sum(inequality.dual().reshape(5, 5) * CYCLE) == pytest.approx(-LEAST, abs=1e-5)


def test_cvxpy_through_mosek(url):
    x = cp.Variable((5, 5), symmetric=True)
    constraints = [x >> 0, cp.diag(x) == 1]
    problem = cp.Problem(cp.Minimize(cp.trace(CYCLE @ x)), constraints)
    problem.solve(solver=cp.MOSEK, mosek_params={"MSK_SPAR_REMOTE_OPTSERVER_HOST": url})
    assert problem.value == pytest.approx(5 * LEAST)
    assert constraints[0].dual_value == pytest.approx(CYCLE - LEAST * np.eye(5), abs=1e-5)
