"""Sweeps, datasets and portfolios, to and from pandas."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from servers import EXAMPLES

import coneyard
from coneyard import Client, InputError

TICKERS = ["NA", "=CMD", "Ørsted, A/S", "7203"]


@pytest.fixture
def template():
    return json.loads((EXAMPLES / "pow1-sweep.json").read_text())["problem"]


@pytest.fixture
def prices():
    returns = np.random.default_rng(2).normal(0.001, [0.01, 0.02, 0.03, 0.04], (60, 4))
    return pd.DataFrame(
        100 * np.cumprod(1 + returns, axis=0), pd.bdate_range("2024-01-01", periods=60), TICKERS
    )


def test_results_have_a_typed_row_per_point(client, template):
    sweep = client.sweep(template, grid={"exponent": np.array([0.2, 2]), "budget": range(-1, 3, 3)})
    frame = sweep.results(include_x=True)
    assert frame[["exponent", "budget"]].to_numpy().tolist() == [[0.2, -1], [0.2, 2], [2, -1], [2, 2]]
    assert list(frame["status"].fillna("")) == ["prim_infeas_cer", "optimal", "", ""]
    assert list(frame["error"].notna()) == list(frame["iterations"].isna()) == [False, False, True, True]
    assert frame["primalObjective"][1] == pytest.approx(1.8073407)
    assert list(frame.filter(like="x.").loc[1]) == list(client.get_sweep(sweep.id).result(1).x)


def test_points_from_a_frame(client, template):
    points = pd.DataFrame({"budget": [2, 1], "exponent": [0.2, 0.1 + 0.2]}, index=["b", "a"])
    frame = client.sweep(template, points=points).results()
    assert frame[list(points)].to_numpy().tolist() == points.to_numpy().tolist()


def test_the_progress_bar(client, capsys):
    file = EXAMPLES / "pow1-sweep.json"
    client.sweep(file).wait()
    assert capsys.readouterr().err == ""
    client.sweep(file).wait(progress=True)
    last = capsys.readouterr().err.split("\r")[-1]
    assert "36/36" in last
    assert "8 not optimal" in last


def test_a_cancelled_sweep_raises_unless_its_finished_points_are_asked_for(idle):
    sweep = Client(idle.url, idle.key).sweep(EXAMPLES / "pow1-sweep.json").cancel()
    with pytest.raises(coneyard.WorkCancelledError):
        sweep.results()
    frame = sweep.results(wait=False)
    assert frame.empty
    assert "status" in frame


def test_a_dataset_comes_back_exactly(client, prices):
    prices.iloc[:3, 1] = np.nan
    name = "prices #1? é"
    dataset = client.upload_dataset(name, prices)
    assert (dataset.version, dataset.assets, dataset.rows, dataset.first_date) == (
        1,
        TICKERS,
        60,
        "2024-01-01",
    )
    assert client.upload_dataset(name, prices.tail(10)).version == 2
    found = client.download_dataset(name, version=1)
    assert (list(found), list(found.index)) == (TICKERS, list(prices.index))
    np.testing.assert_array_equal(found, prices)
    client.delete_dataset(name)
    with pytest.raises(coneyard.NotFoundError):
        client.download_dataset(name)


@pytest.mark.parametrize(
    "reshape",
    [
        lambda frame: frame.tz_localize("Asia/Tokyo"),
        lambda frame: frame.tz_localize("Asia/Tokyo").reset_index(names="Day"),
        lambda frame: frame.set_axis(frame.index + pd.Timedelta(hours=16)),
        lambda frame: frame.set_axis(frame.index.date),
        lambda frame: frame.set_axis(frame.index.strftime("%Y%m%d").astype(int)),
        lambda frame: frame.to_period("D"),
        lambda frame: frame.iloc[::-1].reset_index(names="Day"),
        lambda frame: frame.reset_index(names="Day").set_axis(range(45_000, 45_060)),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.rename(columns={"7203": 7203}),
        lambda frame: frame.to_csv(sep=";", decimal=",").encode("utf-16"),
    ],
)
def test_frames_as_people_hold_them_give_the_same_dataset(client, prices, reshape):
    expected = client.upload_dataset("same", prices)
    assert client.upload_dataset("same", reshape(prices)).version == expected.version


def test_a_series_is_one_asset(client, prices):
    assert client.upload_dataset("one", prices["NA"]).assets == ["NA"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.reset_index(drop=True), "needs dates"),
        (lambda frame: pd.concat({"Close": frame}, axis=1), "a column per asset"),
        (lambda frame: -frame, "positive"),
        (lambda frame: pd.concat([frame, frame]), "2024-01-01"),
    ],
)
def test_frames_that_are_no_dataset(client, prices, spoil, message):
    with pytest.raises(InputError, match=message):
        client.upload_dataset("bad", spoil(prices))


def test_a_portfolio_is_the_same_from_prices_returns_and_moments(client, prices):
    returns = prices.pct_change().dropna()
    client.upload_dataset("book", prices)
    client.upload_dataset("book returns", returns, kind="returns")
    covariance, means = returns.cov(), returns.mean()
    direction = np.linalg.solve(covariance, np.column_stack([means / 20, np.ones(4)]))
    expected = direction[:, 0] + direction[:, 1] * (1 - direction[:, 0].sum()) / direction[:, 1].sum()

    for data in [
        {"dataset": "book", "asOf": prices.index[-1]},
        {"dataset": "book returns"},
        {"returns": returns},
        {"returns": returns, "assets": prices.columns[::-1]},
        {"covariance": covariance.iloc[::-1], "expectedReturns": means.sort_values()},
    ]:
        portfolio = {"data": data, "objective": {"type": "utility", "riskAversion": 10}}
        result = client.solve(portfolio=portfolio | {"limits": {"minWeight": -np.inf}}, polish=True)
        assert_allclose(result.weights[TICKERS], expected, atol=1e-5)


def test_a_portfolio_sweep_has_a_column_per_weight(client, prices):
    portfolio = {
        "data": {"returns": prices.pct_change().dropna()},
        "objective": {"type": "utility", "riskAversion": "aversion"},
    }
    frame = client.sweep(portfolio=portfolio, grid={"aversion": pd.Series([1, 100], ["a", "b"])}).results()
    assert_allclose(frame[[f"weight.{ticker}" for ticker in TICKERS]].sum(axis=1), 1)
    assert frame["volatility"][0] > frame["volatility"][1]


def test_an_open_file_is_not_mistaken_for_data(client):
    with pytest.raises(TypeError, match="a path or bytes"):
        client.upload_dataset("open", io.StringIO("date,A"))
