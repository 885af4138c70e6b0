"""Backtests and accounts, to and from pandas."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

DAYS = pd.bdate_range("2024-01-01", periods=90)
MOVES = np.random.default_rng(5).normal(0.001, [0.01, 0.02, 0.03], (len(DAYS), 3))
PRICES = pd.DataFrame(100 * np.cumprod(1 + MOVES, axis=0), DAYS, ["AAPL", "BRK.B", "KO"])


@pytest.fixture
def portfolio(client):
    name = client.upload_dataset("three-stocks", PRICES).name
    return {"data": {"dataset": name, "lookback": 30}, "objective": {"type": "min_risk"}}


def test_a_backtest_has_the_value_of_its_weights(client, portfolio):
    walk = {"benchmark": {"KO": 1}, "backtest": {"from": DAYS[30], "every": 1}}
    backtest = client.solve(portfolio={**portfolio, **walk}).backtest
    earned = (backtest.weights * PRICES.pct_change().shift(-1)).dropna().sum(axis=1)
    assert_allclose(backtest.values["portfolio"].iloc[1:], (1 + earned).cumprod())
    assert_allclose(backtest.values["benchmark"], PRICES["KO"].iloc[30:] / PRICES["KO"].iloc[30])
    assert set(backtest.rebalances["status"]) == {"optimal"}
    assert backtest.summary["rebalances"] == len(backtest.weights) == 59


def test_a_swept_date_comes_back_as_a_date(client, portfolio):
    portfolio["data"]["asOf"] = "day"
    table = client.sweep(portfolio=portfolio, grid={"day": DAYS[[40, 80]]}).results()
    assert list(table["day"]) == list(DAYS[[40, 80]])


def test_accounts_keep_their_ids_and_limits(client, portfolio):
    accounts = pd.DataFrame({"BRK.B": [10, np.nan], "KO": [5, 70], "cash": [900, 0]}, ["007", "12"])
    sweep = client.sweep(
        portfolio={**portfolio, "holdingsUnit": "shares", "limits": {"maxWeight": "cap"}},
        accounts=accounts,
        account_parameters=pd.DataFrame({"cap": [0.2, 0.6]}, ["12", "007"]),
    )
    table = sweep.results().set_index("account")
    assert table["status"].to_dict() == {"007": "optimal", "12": "prim_infeas_cer"}
    assert table.loc["12", "notes"] == sweep.result(1).infeasibility["message"]
    assert table.loc["007", "position.BRK.B"] == 10 + sweep.result(0).trades["BRK.B"]
