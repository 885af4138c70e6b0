import gzip
import multiprocessing
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest
import scipy.sparse as sp
from servers import EXAMPLES, PATIENCE_SECONDS, until

import coneyard
from coneyard import Client, InputError

POW1_OPTIMUM = pytest.approx(1.8073407, abs=1e-6)


def test_submit_wait_and_fetch(client, pow1):
    job = client.submit(pow1, name="=é & co", priority=5, labels={"desk": "a=b"}, max_iterations=50)
    result = client.get_job(job.id).result()
    assert (result.status, result.termination, result.primal_objective) == (
        "optimal",
        "converged",
        POW1_OPTIMUM,
    )
    assert result.x @ [1, 1, 0.5, 0, 0] == pytest.approx(2)
    assert 2 * result.duals.constraints[0] + result.duals.conic[4] * -1 == POW1_OPTIMUM
    info = job.refresh().info
    assert (job.state, info["name"], info["priority"]) == ("completed", "=é & co", 5)
    assert (info["labels"], info["options"]) == ({"desk": "a=b"}, {"maxIterations": 50})
    job.delete()
    with pytest.raises(coneyard.NotFoundError, match="no such job"):
        job.refresh()


def test_files_go_by_path_or_as_bytes_with_their_settings(client):
    path = EXAMPLES / "pow1.json"
    for file in (path, str(path), gzip.compress(path.read_bytes())):
        job = client.submit(file, labels={"a": "b=&c"}, polish=True, tolerance=np.float64(1e-7))
        assert job.result().primal_objective == POW1_OPTIMUM
        assert (job.info["labels"], job.info["options"]) == (
            {"a": "b=&c"},
            {"polish": True, "tolerance": 1e-7},
        )


def test_infeasibility_is_a_result(client):
    result = client.solve(EXAMPLES / "infeasible.mps")
    assert (result.status, result.x, result.weights) == ("prim_infeas_cer", None, None)
    assert {"north", "south", "city", "coast"} <= {conflict.name for conflict in result.conflicts}


def test_numpy_scipy_and_infinite_bounds(client):
    count = 20_000
    problem = {
        "objective": {"sense": "minimize", "linear": np.ones(count, dtype=np.float32)},
        "variables": {"count": np.int64(count), "lower": np.full(count, -np.inf)},
        "constraints": {
            "count": count,
            "matrix": 2 * sp.eye_array(count, format="csr"),
            "lower": range(count),
            "upper": (np.inf,) * count,
        },
    }
    np.testing.assert_allclose(client.solve(problem).x, np.arange(count) / 2, atol=1e-3)


@pytest.mark.parametrize(
    ("part", "key", "value", "message"),
    [
        ("objective", "linear", np.array([0, np.nan]), r"problem.objective.linear\[1\]: .* not nan"),
        ("objective", "linear", [np.inf], r"linear\[0\]: .* not inf"),
        ("constraints", "lower", [np.inf], r"lower\[0\]: .* not inf"),
        ("constraints", "upper", [np.nan], r"upper\[0\]: .* not nan"),
        ("objective", "linear", {1, 2}, "type set cannot be sent"),
        ("objective", "linear", np.ma.array([1.0, 2.0], mask=[False, True]), r"linear\[1\]"),
        ("objective", "sense", "sideways", "problem.objective.sense"),
    ],
)
def test_bad_data_is_named(client, pow1, part, key, value, message):
    pow1[part][key] = value
    with pytest.raises(InputError, match=message) as caught:
        client.submit(pow1)
    assert caught.value.field.startswith(f"problem.{part}.{key}")


def test_a_bad_file_names_its_line_and_the_error_survives_pickling(client):
    with pytest.raises(InputError) as caught:
        client.submit(b'{\n"objective": ,\n}')
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.status, copy.line, str(copy)) == (400, 2, str(caught.value))


def test_misuse(client, pow1):
    with pytest.raises(TypeError, match="give a problem or a portfolio"):
        client.submit()
    with pytest.raises(TypeError, match=r"unknown option 'maxIterations'.*max_iterations"):
        client.submit(pow1, maxIterations=3)
    with pytest.raises(TypeError, match="grid cannot be added"):
        client.sweep(EXAMPLES / "pow1-sweep.json", grid={"budget": [1]})
    with pytest.raises(InputError, match=r"expected one such as http://"):
        Client("example:8080")


def test_timeout_cancel_and_retry(idle, pow1):
    job = Client(idle.url, idle.key).submit(pow1)
    with pytest.raises(coneyard.WaitTimeoutError, match=f"{job.id} is still queued after 0.2 seconds"):
        job.result(timeout=0.2)
    assert job.cancel().state == "cancelled"
    with pytest.raises(coneyard.WorkCancelledError, match=job.id):
        job.result()
    assert job.retry().state == "queued"


def test_retry_with_other_options(client, pow1):
    job = client.submit(pow1, max_iterations=1)
    assert job.result().status == "unknown"
    assert job.retry(max_iterations=100).result().primal_objective == POW1_OPTIMUM


def test_a_failed_job_gives_its_reason(client):
    concave = {"sense": "minimize", "linear": [0], "quadratic": {"rows": [0], "cols": [0], "values": [-1]}}
    with pytest.raises(coneyard.WorkFailedError, match=r"failed: .*(convex|semidefinite)"):
        client.solve({"objective": concave, "variables": {"count": 1}})


def test_keys(idle, pow1, monkeypatch):
    for key, message in [
        (None, "CONEYARD_API_KEY"),
        ("wrong", "wrong"),
        (idle.create_key("--read-only"), "read-only"),
    ]:
        with pytest.raises(coneyard.AccessError, match=message):
            Client(idle.url, key).submit(pow1)
    monkeypatch.setenv("CONEYARD_URL", f"{idle.url}/")
    monkeypatch.setenv("CONEYARD_API_KEY", f"{idle.key}\n")
    assert Client().submit(pow1).state == "queued"
    assert idle.key not in repr(vars(Client()))


def test_a_quick_solve_is_one_request(proxy, pow1, monkeypatch):
    monkeypatch.setattr("coneyard._transport._QUICK_SECONDS", PATIENCE_SECONDS)
    assert Client(proxy.url).solve(pow1).primal_objective == pytest.approx(1.8073407)
    assert [request.method for request in proxy.requests] == ["POST"]


def test_ctrl_c_cancels_a_solve_whose_id_has_not_arrived(idle, proxy, pow1):
    proxy.target = idle.url.removeprefix("http://")
    script = f"""
import signal, coneyard._transport
signal.signal(signal.SIGINT, signal.default_int_handler)
coneyard._transport._QUICK_SECONDS = coneyard._transport._INTERRUPT_SECONDS = {PATIENCE_SECONDS}
coneyard.Client({proxy.url!r}, {idle.key!r}).solve({pow1!r}, name="held")"""

    def states():
        headers = {"authorization": f"Bearer {idle.key}"}
        reply = httpx.get(f"{idle.url}/v1/jobs?name=held", headers=headers, trust_env=False)
        return [job["state"] for job in reply.json()["items"]]

    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as process:
        until(states)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=PATIENCE_SECONDS)[1]
    assert states() == ["cancelled"]


def test_ctrl_c_cancels_a_solve(idle, proxy, pow1):
    proxy.target = idle.url.removeprefix("http://")
    script = f"import coneyard; coneyard.Client({proxy.url!r}, {idle.key!r}).solve({pow1!r})"
    # A shell ignores SIGINT in what it runs in the background.
    script = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler); {script}"
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as process:
        waiting = until(lambda: proxy.requests[1:])[0]
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=PATIENCE_SECONDS)[1]
    job = httpx.get(idle.url + waiting.path, headers={"authorization": f"Bearer {idle.key}"}, trust_env=False)
    assert job.json()["state"] == "cancelled"


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, multiprocessing.Pool])
def test_one_client_serves_threads_and_processes(client, pool):
    problems = [
        {"objective": {"sense": "minimize", "linear": [1]}, "variables": {"count": 1, "lower": [k]}}
        for k in range(12)
    ]
    client.solve(problems[0])
    with pool(3) as workers:
        assert [round(result.x[0]) for result in workers.map(client.solve, problems)] == list(range(12))


def test_cvxpy_is_loaded_only_on_use():
    script = "import coneyard, sys; assert 'cvxpy' not in sys.modules; coneyard.cvxpy.sweep"
    subprocess.run([sys.executable, "-c", script], check=True)
