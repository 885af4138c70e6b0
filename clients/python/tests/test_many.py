import copy

import pytest

from coneyard import InputError


def test_many_jobs_are_queued_in_order_and_a_bad_one_is_named(client, pow1):
    requests = [{"problem": pow1, "name": f"job {k}"} for k in range(3)]
    jobs = client.submit_many(iter(requests), labels={"desk": "many"}, idempotency_key="many")
    assert [(job.info["name"], job.info["labels"]) for job in jobs] == [
        (f"job {k}", {"desk": "many"}) for k in range(3)
    ]
    assert [job.result().status for job in jobs] == ["optimal"] * 3
    again = client.submit_many(requests, labels={"desk": "many"}, idempotency_key="many")
    assert [job.id for job in again] == [job.id for job in jobs]

    with pytest.raises(InputError, match=r"jobs\[1\]\.priority"):
        client.submit_many([requests[0], {"problem": pow1, "priority": 1000}])


def test_a_sweep_keeps_what_it_is_told_to_and_counts_in_the_storage(client, pow1):
    template = copy.deepcopy(pow1)
    template["constraints"].update(lower=["budget"], upper=["budget"])
    before = client.storage()
    sweep = client.sweep(template, grid={"budget": [2, 3]}, keep="summary").wait()
    after = client.storage()
    assert sweep.info["keep"] == "summary"
    assert after["sweeps"] > before["sweeps"]
    assert (after["used"], after["limit"]) == (after["jobs"] + after["sweeps"] + after["datasets"], None)
