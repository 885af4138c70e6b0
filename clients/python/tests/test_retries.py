import uuid

import cvxpy as cp
import httpx
import pytest
from servers import EXAMPLES

import coneyard
from coneyard import Client, UnavailableError
from coneyard.cvxpy import Coneyard


def count_named(url, kind, name):
    return len(httpx.get(f"{url}/v1/{kind}", params={"name": name}, trust_env=False).json()["items"])


@pytest.mark.parametrize(
    ("kind", "send", "file"),
    [("jobs", Client.submit, "pow1.json"), ("sweeps", Client.sweep, "pow1-sweep.json")],
)
def test_lost_answers_do_not_duplicate_work(proxy, url, kind, send, file, caplog):
    name = str(uuid.uuid4())
    proxy.faults = ["lose", (502, {}), "cut"]
    work = send(Client(proxy.url, retry_seconds=120), EXAMPLES / file, name=name)
    assert len(proxy.posts()) == 4
    assert work.wait().state == "completed"
    assert count_named(url, kind, name) == 1
    assert caplog.text.count("trying for 120 more seconds") == 1


def test_separate_submissions_are_separate_jobs(client, pow1):
    assert client.submit(pow1).id != client.submit(pow1).id


def test_a_submission_that_was_given_up_can_be_repeated(proxy, url, pow1):
    client, name = Client(proxy.url, retry_seconds=0), str(uuid.uuid4())
    proxy.faults = ["lose"]
    with pytest.raises(UnavailableError) as caught:
        client.submit(pow1, name=name)
    key = caught.value.idempotency_key
    client.submit(pow1, name=name, idempotency_key=key)
    assert count_named(url, "jobs", name) == 1
    with pytest.raises(coneyard.InputError, match="used for another request"):
        client.submit(pow1, name="other", idempotency_key=key)


def test_a_large_submission_repeats_byte_for_byte(client, monkeypatch):
    count, key = 50_000, str(uuid.uuid4())
    problem = {"objective": {"sense": "minimize", "linear": [0] * count}, "variables": {"count": count}}
    first = client.submit(problem, idempotency_key=key)
    monkeypatch.setattr("time.time", lambda: 1e9)
    assert client.submit(problem, idempotency_key=key).id == first.id


def test_retry_after_is_respected(proxy, pow1):
    proxy.faults = [(429, {"retry-after": "1"})]
    Client(proxy.url).submit(pow1)
    first, second = proxy.requests
    assert second.at - first.at >= 1


def test_waiting_and_results_outlive_faults(proxy):
    sweep = Client(proxy.url, retry_seconds=120).sweep(EXAMPLES / "pow1-sweep.json")
    proxy.faults = [(503, {}), "lose"]
    sweep.wait()
    proxy.faults = ["cut"]
    assert list(sweep.results().index) == list(range(36))
    assert proxy.faults == []


def test_a_server_that_is_down(dead_url, pow1):
    with pytest.raises(UnavailableError, match=f"no answer from {dead_url} .*refused"):
        Client(dead_url, retry_seconds=0.3).submit(pow1)


def test_what_may_have_taken_effect_is_not_sent_twice(proxy, pow1):
    job = Client(proxy.url).submit(pow1)
    proxy.faults = ["lose"]
    with pytest.raises(UnavailableError):
        job.delete()
    assert [request.method for request in proxy.requests] == ["POST", "DELETE"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ((200, {}), "does not answer as Coneyard does"),
        ((500, {}), "answered 500"),
        ((308, {"location": "/elsewhere"}), "pointing to /elsewhere"),
    ],
)
def test_other_answers_are_reported_at_once(proxy, pow1, fault, message):
    proxy.faults = [fault]
    with pytest.raises(coneyard.ApiError, match=message):
        Client(proxy.url).submit(pow1)
    assert len(proxy.requests) == 1


def test_a_solve_in_one_request_outlives_faults(proxy, url):
    name, x = str(uuid.uuid4()), cp.Variable()
    proxy.faults = ["lose", (502, {}), "cut"]
    solver = Coneyard(client=Client(proxy.url, retry_seconds=120), name=name)
    assert cp.Problem(cp.Minimize(x), [x >= 3]).solve(solver=solver) == pytest.approx(3)
    assert len(proxy.posts()) == 4
    assert count_named(url, "jobs", name) == 1
