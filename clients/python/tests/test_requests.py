import json

import pytest

from coneyard import InputError

PROBLEM = {"objective": {"sense": "minimize", "linear": [1]}, "variables": {"count": 1, "lower": [2]}}
# The job is solved, so nothing is ever sent there.
NOTIFY = {"url": "http://127.0.0.1:9/hook", "on": ["failed"]}


@pytest.mark.parametrize("problem", [PROBLEM, json.dumps(PROBLEM).encode()], ids=["dict", "file"])
def test_the_request_comes_back_with_its_notify(client, problem):
    job = client.submit(problem, name="again", notify=NOTIFY).wait()
    request = job.request()
    assert (request["problem"], request["name"], request["notify"]) == (PROBLEM, "again", NOTIFY)
    assert job.deliveries() == []


def test_an_address_alone_is_checked_too(client):
    with pytest.raises(InputError, match=r"notify\.url"):
        client.submit(PROBLEM, notify="desk channel")
