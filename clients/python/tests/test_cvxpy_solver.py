import pickle

import cvxpy as cp
import numpy as np
import pytest
from models import COVARIANCE, MATRIX, TARGET, every_cone

import coneyard
from coneyard.cvxpy import Coneyard


@pytest.fixture
def problem():
    model, grid = every_cone()
    next(iter(grid)).value = 1
    return model


@pytest.mark.parametrize(("sense", "sign"), [(cp.Minimize, 1), (cp.Maximize, -1)])
def test_infeasible_and_unbounded_values_follow_the_sense(sense, sign, solver):
    x = cp.Variable()
    infeasible = cp.Problem(sense(x), [cp.exp(x) <= 1, x >= 1])
    assert (infeasible.solve(solver=solver), infeasible.status) == (sign * np.inf, cp.INFEASIBLE)
    unbounded = cp.Problem(sense(sign * x), [cp.exp(x) <= 1])
    assert (unbounded.solve(solver=solver), unbounded.status) == (-sign * np.inf, cp.UNBOUNDED)
    assert x.value is None


def test_an_infeasible_problem_with_an_improving_ray_is_infeasible(solver):
    x = cp.Variable(3)
    problem = cp.Problem(cp.Minimize(-1000 * x[0]), [x[0] >= 0, x[1] + x[2] >= 1, x[1] + x[2] <= 0.9])
    problem.solve(solver=solver)
    assert problem.status == cp.INFEASIBLE


@pytest.mark.parametrize(
    "term",
    [
        lambda x: cp.norm1(x),
        lambda x: cp.pnorm(x, 1.7, approx=False),
        lambda x: cp.sum(cp.power(cp.abs(x), 1.5, approx=False)),
        lambda x: -cp.geo_mean(x + 1, approx=False),
        lambda x: cp.log_sum_exp(x) + cp.sum(cp.logistic(x)),
        lambda x: -cp.sum(cp.entr(x + 1)),
        lambda x: cp.sum(cp.huber(x, 0.1)) + cp.sum_largest(x, 2),
        lambda x: cp.quad_form(x, COVARIANCE) + 7,
    ],
)
@pytest.mark.parametrize("bounds", [None, [-0.2, 0.3]])
def test_atoms(term, bounds, solver):
    x = cp.Variable(5, bounds=bounds)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(MATRIX @ x - TARGET) + term(x)))
    expected = problem.solve(solver=cp.CLARABEL)
    assert problem.solve(solver=solver) == pytest.approx(expected, rel=1e-6)
    assert problem.solution.opt_val == pytest.approx(expected, rel=1e-6)


def test_quasiconvex_problems_are_bisected(solver):
    x = cp.Variable(nonneg=True)
    problem = cp.Problem(cp.Maximize(cp.sqrt(x) / (x + 1)))
    assert problem.solve(solver=solver, qcp=True) == pytest.approx(0.5, abs=1e-4)


def test_options_of_solve_win_and_reach_the_job(problem, client):
    problem.solve(solver=Coneyard(client=client, name="first", tolerance=1e-7), name="second", polish=True)
    job = client.get_job(problem.solver_stats.extra_stats["id"])
    assert (job.info["name"], job.info["options"]) == ("second", {"tolerance": 1e-7, "polish": True})
    assert problem.solver_stats.num_iters == job.info["iterations"]
    assert problem.solver_stats.solver_name == "CONEYARD"


def test_an_iteration_limit_is_a_user_limit(problem, solver):
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=solver, max_iterations=2)
    assert problem.status == cp.USER_LIMIT


def test_verbose_prints_the_log(problem, solver, client, capsys):
    problem.solve(solver=solver, verbose=True)
    log = client.get_job(problem.solver_stats.extra_stats["id"]).log()
    assert log
    assert log in capsys.readouterr().out


def test_variables_keep_their_names(solver):
    x, twin = cp.Variable((2, 2), name="X"), cp.Variable(name="X[1,0]")
    problem = cp.Problem(cp.Minimize(0), [x[1, 0] >= 1, twin == 0, cp.constraints.NonNeg(twin + 1)])
    y = cp.Variable((2, 3), name="Y", nonneg=True)
    problem = cp.Problem(problem.objective, [*problem.constraints, y[0, 2] <= -1])
    problem.solve(solver=solver)
    conflicts = problem.solver_stats.extra_stats["result"].conflicts
    assert [conflict.name for conflict in conflicts if conflict.kind == "variable"] == ["Y[0,2]"]


def test_an_equal_solver_reuses_the_compilation_and_another_does_not(problem, url, proxy):
    def chain(solver):
        return problem.get_problem_data(solver)[1]

    assert chain(Coneyard(url=url)) is chain(Coneyard(url=url))
    assert chain(Coneyard(url=url)) is not chain(Coneyard(url=url, polish=True))
    problem.solve(solver=Coneyard(url=proxy.url, polish=True))
    assert len(proxy.posts()) == 1


def test_a_solver_can_be_pickled(problem, solver):
    assert problem.solve(solver=solver) == problem.solve(solver=pickle.loads(pickle.dumps(solver)))


def test_failures_are_solver_errors_with_their_cause(problem, idle, dead_url):
    with pytest.raises(cp.SolverError, match="API key") as refused:
        problem.solve(solver=Coneyard(url=idle.url))
    assert isinstance(refused.value.__cause__, coneyard.AccessError)
    with pytest.raises(cp.SolverError, match=f"no answer from {dead_url}"):
        problem.solve(solver=Coneyard(client=coneyard.Client(dead_url, retry_seconds=0)))


def test_an_unknown_option_is_refused(problem, solver):
    with pytest.raises(TypeError, match=r"unknown option 'max_iter'.*max_iterations"):
        problem.solve(solver=solver, max_iter=5)
