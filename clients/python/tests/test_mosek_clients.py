"""MOSEK's own package as the client of a server on loopback. It needs no licence for that."""

import math
import re
import subprocess
import sys
import warnings
from pathlib import Path

import cvxpy as cp
import httpx
import mosek
import numpy as np
import pytest
from mosek import boundkey, dparam, iparam, objsense, prosta, rescode, solsta, soltype
from mosek.fusion import Domain, Expr, Model, ObjectiveSense, SolutionStatus
from servers import PATIENCE_SECONDS, ROOT, until

ITR = soltype.itr
POW1 = 1.8073407
# MOSEK's clients send the same request for either sense, so each test of signs runs in both.
SENSES = [(objsense.minimize, 1), (objsense.maximize, -1)]


def new_task(costs, sense=objsense.minimize, key=boundkey.fr, lower=0, upper=0):
    task = mosek.Task()
    task.appendvars(len(costs))
    task.putvarboundsliceconst(0, len(costs), key, lower, upper)
    task.putclist(range(len(costs)), costs)
    task.putobjsense(sense)
    return task


def add_row(task, values, key, lower, upper):
    row = task.getnumcon()
    task.appendcons(1)
    task.putarow(row, range(len(values)), values)
    task.putconbound(row, key, lower, upper)


def pow1_task():
    task = new_task([-1, 0, 0, 1, 1], objsense.maximize)
    add_row(task, [1, 1, 0.5], boundkey.fx, 2, 2)
    task.appendafes(6)
    task.putafefentrylist(range(5), range(5), [1] * 5)
    task.putafeg(5, 1)
    task.appendacc(task.appendprimalpowerconedomain(3, [0.2, 0.8]), [0, 1, 3], None)
    task.appendacc(task.appendprimalpowerconedomain(3, [4, 6]), [2, 5, 4], None)
    return task


def solved(task, url):
    task.putoptserverhost(url)
    assert task.optimize() == rescode.ok
    return task


def measures(task, kind=ITR):
    """MOSEK's own objectives and worst violations: primal, then dual."""
    report = task.getsolutioninfonew(kind)
    return report[0], max(report[1:8]), report[8], max(report[9:])


def assert_optimal(task):
    assert (task.getprosta(ITR), task.getsolsta(ITR)) == (prosta.prim_and_dual_feas, solsta.optimal)
    primal, primal_violation, dual, dual_violation = measures(task)
    assert max(primal_violation, dual_violation) < 1e-6
    assert dual == pytest.approx(primal, abs=1e-6)


def api(server, path, method="GET", key=None, **query):
    headers = {"authorization": f"Bearer {key}"} if key else {}
    return httpx.request(method, f"{server}/v1/{path}", params=query, headers=headers, trust_env=False).json()


def test_pow1_is_an_ordinary_job_with_its_log(url):
    task, log = pow1_task(), []
    task.puttaskname("remote pow1")
    task.set_Stream(mosek.streamtype.log, log.append)
    assert_optimal(solved(task, url))
    assert round(task.getprimalobj(ITR), 7) == POW1
    assert not task.solutiondef(soltype.bas)

    [job] = api(url, "jobs", name="remote pow1")["items"]
    assert (job["status"], job["labels"]) == ("optimal", {"client": "mosek"})
    assert task.getintinf(mosek.iinfitem.intpnt_iter) == job["iterations"]
    stored = httpx.get(f"{url}/v1/jobs/{job['id']}/log", trust_env=False).text
    assert f"job {job['id']}\n{stored}" in "".join(log)


def test_the_manual_prints_what_it_shows(url, capsys):
    manual = (ROOT / "docs" / "mosek.md").read_text().replace("http://127.0.0.1:8080", url)
    code, shown = re.search(r"```python\n(.*?)```\n\n```text\n(.*?)```", manual, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == shown


@pytest.mark.parametrize("compression", ["none", "gzip", "zstd"])
def test_a_task_is_changed_and_solved_again(url, compression):
    task = pow1_task()
    task.putintparam(iparam.remote_use_compression, getattr(mosek.compresstype, compression))
    solved(task, url).putconbound(0, boundkey.fx, 3, 3)
    assert_optimal(solved(task, url))
    assert task.getxc(ITR)[0] == pytest.approx(3)


# For each domain: how it is made, and a point inside it.
DOMAINS = {
    "r": ((2,), [-1, 1]),
    "rzero": ((1,), [0]),
    "rplus": ((2,), [1, 0.5]),
    "rminus": ((2,), [-0.5, -1]),
    "quadraticcone": ((3,), [1, 0.25, -0.5]),
    "rquadraticcone": ((3,), [1, 0.5, 0.25]),
    "primalexpcone": ((), [2, 1, 0.25]),
    "dualexpcone": ((), [1, 0.5, -1]),
    "primalpowercone": ((4, [1, 3]), [1, 2, 0.5, 0.25]),
    "dualpowercone": ((3, [1, 3]), [0.5, 1, 0.25]),
    "primalgeomeancone": ((4,), [1, 2, 0.5, 0.25]),
    "dualgeomeancone": ((3,), [0.5, 0.25, 0.5]),
    "svecpsdcone": ((3,), [2, 0.5, 1]),
}


@pytest.mark.parametrize(("sense", "sign"), SENSES)
@pytest.mark.parametrize("name", DOMAINS)
def test_every_domain(url, name, sense, sign):
    arguments, inside = DOMAINS[name]
    size = len(inside)
    task = new_task(
        [sign * (entry + 0.75 * j - 0.125) for j, entry in enumerate(inside)], sense, boundkey.ra, -4, 3
    )
    add_row(task, range(1, size + 1), boundkey.ra, -0.5, 0.25)
    task.appendafes(size)
    task.putafefentrylist(range(size), range(size), [1] * size)
    task.appendacc(task.appendrplusdomain(0), [], None)
    task.appendacc(
        getattr(task, f"append{name}domain")(*arguments), range(size), [-entry for entry in inside]
    )
    assert_optimal(solved(task, url))


@pytest.mark.parametrize(("sense", "sign"), SENSES)
@pytest.mark.parametrize("name", ["quad", "rquad", "pexp", "dexp", "ppow", "dpow", "zero"])
def test_every_cone_over_variables(url, name, sense, sign):
    task = new_task([sign * cost for cost in [0.5, 3, -1, 2]], sense, boundkey.ra, -2, 2)
    with warnings.catch_warnings(action="ignore"):
        task.appendcone(getattr(mosek.conetype, name), 0.3, [3, 0, 2])
    assert_optimal(solved(task, url))
    assert np.abs(task.getsnx(ITR)).max() > 0.1


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_quadratic_constraints(url, sense, sign):
    task = new_task([-3 * sign, -4 * sign], sense)
    add_row(task, [], boundkey.up, 0, 4)
    task.putqconk(0, [0, 1], [0, 1], [2, 2])
    assert_optimal(solved(task, url))
    assert list(task.getxx(ITR)) == pytest.approx([1.2, 1.6], abs=1e-6)
    assert (task.gety(ITR)[0], task.getxc(ITR)[0]) == pytest.approx((-1.25 * sign, 4), abs=1e-6)


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_semidefinite_variables(url, sense, sign):
    """The least of <C, X> with trace X = 1 is C's least eigenvalue."""
    matrix = np.array([[2, 1, 0], [1, 3, -1], [0, -1, 4]])
    rows, cols = np.tril_indices(3)
    task = new_task([sign], sense, boundkey.lo)
    task.appendbarvars([3])
    task.putbarcj(
        0, [task.appendsparsesymmat(3, rows.tolist(), cols.tolist(), matrix[rows, cols].tolist())], [sign]
    )
    add_row(task, [], boundkey.fx, 1, 1)
    task.putbaraij(0, 0, [task.appendsparsesymmat(3, range(3), range(3), [1] * 3)], [1])
    assert_optimal(solved(task, url))
    assert task.getprimalobj(ITR) == pytest.approx(sign * np.linalg.eigvalsh(matrix)[0])


def knapsack():
    task = new_task([5, 4], objsense.maximize, boundkey.lo)
    add_row(task, [6, 4], boundkey.up, 0, 24)
    add_row(task, [1, 2], boundkey.up, 0, 6)
    task.putvartypelist([0, 1], [mosek.variabletype.type_int] * 2)
    return task


def test_integer_variables(url):
    task = solved(knapsack(), url)
    assert task.getsolsta(soltype.itg) == solsta.integer_optimal
    assert list(task.getxx(soltype.itg)) == pytest.approx([4, 0], abs=1e-6)
    assert task.getdouinf(mosek.dinfitem.mio_obj_bound) == pytest.approx(20, rel=1e-3)

    add_row(task, [2, 2], boundkey.fx, 3, 3)
    assert solved(task, url).getprosta(soltype.itg) == prosta.prim_infeas


def test_integrality_can_be_ignored(url):
    task = knapsack()
    task.putintparam(iparam.mio_mode, mosek.miomode.ignored)
    assert solved(task, url).getprimalobj(ITR) == pytest.approx(21)


@pytest.mark.parametrize(("sense", "sign"), SENSES)
def test_both_certificates(url, sense, sign):
    task = new_task([-sign, 0], sense, boundkey.lo)
    add_row(task, [1, -1], boundkey.up, 0, 1)
    assert (solved(task, url).getprosta(ITR), task.getsolsta(ITR)) == (
        prosta.dual_infeas,
        solsta.dual_infeas_cer,
    )
    objective, violation, _, _ = measures(task)
    assert violation < -1e-6 * sign * objective

    add_row(task, [1, 1], boundkey.up, 0, -1)
    assert (solved(task, url).getprosta(ITR), task.getsolsta(ITR)) == (
        prosta.prim_infeas,
        solsta.prim_infeas_cer,
    )
    _, _, objective, violation = measures(task)
    assert violation < 1e-6 * sign * objective


def test_limits_and_tolerances(url):
    task = pow1_task()
    task.putoptserverhost(url)
    task.putintparam(iparam.intpnt_max_iterations, 2)
    assert (task.optimize(), task.getsolsta(ITR)) == (rescode.trm_max_iterations, solsta.unknown)

    task.putintparam(iparam.intpnt_max_iterations, 50)
    task.putdouparam(dparam.optimizer_max_time, 0)
    assert (task.optimize(), task.getsolsta(ITR)) == (rescode.trm_max_time, solsta.unknown)

    task.puttaskname("loose pow1")
    task.putdouparam(dparam.optimizer_max_time, 1e9)
    for name in ("pfeas", "dfeas", "rel_gap"):
        task.putdouparam(getattr(dparam, f"intpnt_co_tol_{name}"), 1e-3)
    assert task.optimize() == rescode.ok
    options = api(url, "jobs", name="loose pow1")["items"][0]["options"]
    assert (options["tolerance"], options["maxIterations"]) == (1e-3, 50)
    assert options["timeLimitSeconds"] < 1e9


def test_a_solution_of_many_frames(url):
    count = 20_000
    task = new_task([1] * count)
    task.putvarboundslice(0, count, [boundkey.lo] * count, range(count), [0] * count)
    np.testing.assert_allclose(solved(task, url).getxx(ITR), range(count), atol=1e-2)


def not_convex():
    task = new_task([1, 1])
    add_row(task, [], boundkey.lo, 1, 0)
    task.putqconk(0, [0], [0], [2])
    task.putconname(0, "ring")
    return task


def test_refusals_name_their_cause(url):
    with pytest.raises(mosek.Error, match='"ring" is not convex') as caught:
        solved(not_convex(), url)
    assert caught.value.errno == rescode.err_nonconvex

    task = pow1_task()
    task.appenddjcs(1)
    task.putdjc(0, [task.appendrzerodomain(1)] * 2, [0, 1], None, [1, 1])
    with pytest.raises(mosek.Error, match="disjunctive constraints are not supported"):
        solved(task, url)


def test_asynchronous_calls(url):
    token = pow1_task().asyncoptimize(url, "")
    other = pow1_task()
    until(lambda: other.asyncpoll(url, "", token)[0])
    assert other.asyncgetresult(url, "", token) == (True, rescode.ok, rescode.ok)
    assert_optimal(other)

    failing = not_convex()
    token = failing.asyncoptimize(url, "")
    assert api(url, f"jobs/{token}", wait=PATIENCE_SECONDS)["state"] == "failed"
    with pytest.raises(mosek.Error, match=r"ring.* is not convex"):
        failing.asyncgetresult(url, "", token)


def test_a_waiting_task_can_be_stopped(idle):
    task = pow1_task()
    token = task.asyncoptimize(idle.url, idle.key)
    assert not task.asyncpoll(idle.url, idle.key, token)[0]
    assert not task.asyncgetresult(idle.url, idle.key, token)[0]
    task.asyncstop(idle.url, idle.key, token)
    assert api(idle.url, f"jobs/{token}", key=idle.key)["state"] == "cancelled"
    assert task.asyncgetresult(idle.url, idle.key, token) == (True, rescode.ok, rescode.trm_user_callback)
    assert task.getsolsta(ITR) == solsta.unknown


def test_the_access_token_is_the_api_key(idle):
    token = pow1_task().asyncoptimize(idle.url, idle.key)
    with pytest.raises(mosek.Error, match="API key is needed"):
        solved(pow1_task(), idle.url)
    with pytest.raises(mosek.Error, match="API key is wrong"):
        pow1_task().optimizermt(idle.url, "guess")
    read_only = idle.create_key("--read-only")
    with pytest.raises(mosek.Error, match="read-only"):
        pow1_task().asyncoptimize(idle.url, read_only)
    # The client does not look at the answer to this call.
    pow1_task().asyncstop(idle.url, read_only, token)
    assert api(idle.url, f"jobs/{token}", key=idle.key)["state"] == "queued"


@pytest.mark.parametrize("ended_by", ["the client", "the server"])
def test_a_solve_that_is_under_way_can_be_ended(idle, ended_by):
    script = f"""
from test_mosek_clients import pow1_task
task = pow1_task()
task.puttaskname({ended_by!r})
print(task.optimizermt({idle.url!r}, {idle.key!r}))"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE, text=True) as process:
        [job] = until(lambda: api(idle.url, "jobs", key=idle.key, name=ended_by)["items"])
        if ended_by == "the client":
            process.kill()
        else:
            api(idle.url, f"jobs/{job['id']}/cancel", "POST", idle.key)
            assert "trm_user_callback" in process.communicate(timeout=PATIENCE_SECONDS)[0]
    until(lambda: api(idle.url, f"jobs/{job['id']}", key=idle.key)["state"] == "cancelled")


@pytest.mark.parametrize("with_token", [False, True])
def test_fusion(url, with_token):
    with Model("fusion") as model:
        x = model.variable(2)
        ball = model.constraint(Expr.vstack(2.0, x), Domain.inQCone())
        model.objective(ObjectiveSense.Maximize, Expr.dot([3.0, 4.0], x))
        if with_token:
            model.solve(url, "unused")
        else:
            model.optserverHost(url)
            model.solve()
        assert model.getPrimalSolutionStatus() == SolutionStatus.Optimal
        assert list(x.level()) == pytest.approx([1.2, 1.6], abs=1e-4)
        assert list(ball.dual()) == pytest.approx([-5, 3, 4], abs=1e-4)


def test_cvxpy_through_mosek_params(url):
    x = cp.Variable(4)
    budget = cp.sum(x) == 1
    problem = cp.Problem(cp.Maximize(cp.sum(cp.entr(x))), [budget, cp.norm(x) <= 2])
    problem.solve(solver="MOSEK", mosek_params={"MSK_SPAR_REMOTE_OPTSERVER_HOST": url})
    assert problem.value == pytest.approx(math.log(4))
    assert budget.dual_value == pytest.approx(math.log(4) - 1, abs=1e-4)
