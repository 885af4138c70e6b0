import pandas as pd
import pytest

from coneyard import InputError, NotFoundError, WorkFailedError

DAYS = pd.bdate_range("2024-05-13", periods=5)
PRICES = pd.DataFrame({"A": [10, 11, 10.5, 10, 12], "BRK.B": [20, 19, 21, 20, 18]}, index=DAYS)


def test_a_schedule_rebalances_live_holdings_and_shows_a_bad_night(client):
    client.upload_dataset("desk-prices", PRICES[:4])
    client.upload_dataset("desk-book", pd.Series({"A": 0.7, "BRK.B": 0.3}, name="weight"), kind="values")
    portfolio = {
        "data": {"dataset": "desk-prices"},
        "objective": {"type": "min_risk"},
        "holdings": {"dataset": "desk-book", "column": "weight"},
    }
    schedule = client.create_schedule(
        "desk", "0 2 * * MON-SUN", time_zone="Asia/Tokyo", job={"portfolio": portfolio}
    )
    assert schedule.next_due_times[0].hour == 17
    assert schedule.pause().next_due_times == []

    assert client.append_to_dataset("desk-prices", PRICES[4:]).rows == 5
    good = schedule.run().wait()
    assert (good.outcome, good.datasets) == ("solved", {"desk-prices": 2, "desk-book": 1})
    result = good.job().result()
    assert result.weights["A"] - result.portfolio["trades"]["A"] == pytest.approx(0.7)

    caps = pd.Series({"A": 0.1, "BRK.B": 0.1})
    schedule.update(job={"portfolio": {**portfolio, "limits": {"maxWeight": caps}}})
    assert schedule.run().wait().outcome == "unsolved"
    stale = schedule.update(max_last_row_age_days=3).run().wait()
    with pytest.raises(WorkFailedError, match="too old"):
        stale.job()
    assert [run.outcome for run in client.get_schedule("desk").runs()] == ["failed", "unsolved", "solved"]
    assert (schedule.latest().outcome, schedule.latest("solved")) == ("unsolved", good)
    assert schedule.update(max_last_row_age_days=None).info["maxLastRowAgeDays"] is None

    assert "desk" in [found.name for found in client.list_schedules()]
    with pytest.raises(TypeError, match="time_zone"):
        schedule.update(timezone="UTC")
    schedule.delete()
    with pytest.raises(NotFoundError):
        schedule.refresh()


def test_values_come_back_as_they_went(client):
    values = pd.DataFrame(
        {"beta": [1.1, None], "region": ["NA", "EU"]}, index=pd.Index(["NA", "007"], name="ticker")
    )
    assert client.upload_dataset("facts", values, kind="values").columns == ["beta", "region"]
    pd.testing.assert_frame_equal(client.download_dataset("facts"), values)


def test_several_files_make_one_dataset(client, tmp_path):
    PRICES["A"].rename("Close").to_frame().assign(Volume=0).to_csv(tmp_path / "A.csv")
    PRICES["BRK.B"].rename("Close").to_csv(tmp_path / "BRK.B.csv")
    assert client.upload_dataset("files", sorted(tmp_path.iterdir())).assets == ["A", "BRK.B"]
    assert client.download_dataset("files").to_numpy().tolist() == PRICES.to_numpy().tolist()


def test_returns_in_percent_need_their_unit(client):
    percent = pd.DataFrame({"A": [0.5, -0.8]}, index=DAYS[:2])
    with pytest.raises(InputError, match="unit=percent"):
        client.upload_dataset("percent", percent, kind="returns")
    client.upload_dataset("percent", percent, kind="returns", unit="percent")
    assert client.download_dataset("percent")["A"].tolist() == [0.005, -0.008]
