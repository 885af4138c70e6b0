import subprocess
import sys

import cvxpy as cp
import pytest
from servers import PATIENCE_SECONDS

from coneyard.cvxpy import CONEYARD

SOLVE = """
def solve(name):
    import cvxpy as cp

    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 3])
    return round(problem.solve(solver=name), 6), problem.solver_stats.solver_name
"""


def output_of(script):
    """In a fresh interpreter, where the order of the imports is the script's."""
    return subprocess.check_output(
        [sys.executable, "-c", script], text=True, timeout=PATIENCE_SECONDS
    ).strip()


@pytest.mark.parametrize("name", ["CONEYARD", "coneyard", CONEYARD])
def test_the_name_solves_with_settings(name):
    x = cp.Variable(2)
    problem = cp.Problem(cp.Maximize(3 * x[0] + 4 * x[1]), [cp.norm(x) <= 2])
    assert problem.solve(solver=name, polish=True) == pytest.approx(10)
    assert problem.solver_stats.solver_name == "CONEYARD"
    assert "CONEYARD" in cp.installed_solvers()


def test_the_address_is_read_at_each_solve(monkeypatch, idle):
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 3])
    problem.solve(solver="CONEYARD")
    monkeypatch.setenv("CONEYARD_URL", idle.url)
    with pytest.raises(cp.SolverError, match="needs an API key"):
        problem.solve(solver="CONEYARD")


def test_a_problem_is_compiled_once():
    x, floor = cp.Variable(), cp.Parameter(value=1)
    problem = cp.Problem(cp.Minimize(x), [x >= floor])
    problem.solve(solver="CONEYARD")
    compiled, floor.value = problem._cache.param_prog, 2
    assert problem.solve(solver="CONEYARD") == pytest.approx(2)
    assert problem._cache.param_prog is compiled


def test_cvxpy_never_chooses_it_unasked():
    x = cp.Variable(integer=True)
    problem = cp.Problem(cp.Minimize(cp.exp(x)), [x >= 0.5])
    try:
        chosen = problem.get_problem_data(None)[1].solver.name()
    except cp.SolverError:
        chosen = None
    assert chosen != "CONEYARD"


def test_the_name_works_in_fresh_workers(tmp_path):
    (tmp_path / "model.py").write_text(SOLVE)
    script = f"""
import multiprocessing, sys
sys.path.insert(0, {str(tmp_path)!r})
import coneyard.cvxpy
from model import solve
with multiprocessing.get_context("spawn").Pool(1) as pool:
    print(*pool.apply(solve, ["CONEYARD"]))"""
    assert output_of(script) == "3.0 CONEYARD"


def test_the_constant_works_in_workers_that_are_older_than_the_import():
    script = f"""{SOLVE}
from joblib.externals.loky import get_reusable_executor
workers = get_reusable_executor(1, timeout={PATIENCE_SECONDS})
workers.submit(int).result()
from coneyard.cvxpy import CONEYARD
print(*workers.submit(solve, CONEYARD).result())"""
    assert output_of(script) == "3.0 CONEYARD"


def test_skfolio_may_be_imported_first_and_use_two_jobs():
    script = """
import numpy as np
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import MeanRisk
import coneyard.cvxpy
returns = np.random.default_rng(1).normal(0.001, 0.01, (120, 4))
MeanRisk(solver="CONEYARD").fit(returns)
folds = WalkForward(test_size=20, train_size=40)
ours, theirs = (
    cross_val_predict(MeanRisk(solver=name), returns, cv=folds, n_jobs=2).returns
    for name in ("CONEYARD", "CLARABEL")
)
print(len(ours), np.allclose(ours, theirs, atol=1e-5))"""
    assert output_of(script) == "80 True"
