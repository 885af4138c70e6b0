"""Writes stocks.csv and peers.ndjson: real prices, and what skfolio and Riskfolio-Lib make of them.

The prices are an extract of the adjusted closes of S&P 500 stocks that skfolio (BSD licence) ships as
`load_sp500_dataset`. The tests need only this program's output.
"""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd
import riskfolio as rp
from skfolio import RiskMeasure
from skfolio.datasets import load_sp500_dataset
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.moments import EquilibriumMu
from skfolio.optimization import MeanRisk, ObjectiveFunction
from skfolio.prior import BlackLitterman, EmpiricalPrior

Json = dict[str, Any]
Case = tuple[str, Json, Json]
STOCKS = Path(__file__).with_name("stocks.csv")
TICKERS = ["AAPL", "BAC", "CVX", "HD", "JNJ", "KO", "LLY", "MSFT", "PEP", "UNH"]
DAYS = 300
DATA = {"dataset": "stocks"}
TIGHT = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11}
MEASURES = {
    "semivariance": RiskMeasure.SEMI_VARIANCE,
    "semideviation": RiskMeasure.SEMI_DEVIATION,
    "mad": RiskMeasure.MEAN_ABSOLUTE_DEVIATION,
    "max_drawdown": RiskMeasure.MAX_DRAWDOWN,
    "cdar": RiskMeasure.CDAR,
    "evar": RiskMeasure.EVAR,
}
UTILITY = {"type": "utility", "riskAversion": 5}


def by_ticker(values: Any) -> Json:
    return dict(zip(TICKERS, (np.ravel(values).round(7) + 0).tolist(), strict=True))


def fitted(returns: pd.DataFrame, benchmark: Any = None, **settings: Any) -> MeanRisk:
    return MeanRisk(solver_params=TIGHT, scale_objective=100, **settings).fit(returns, benchmark)


def for_utility(returns: pd.DataFrame, benchmark: Any = None, **settings: Any) -> Json:
    goal = {"objective_function": ObjectiveFunction.MAXIMIZE_UTILITY, "risk_aversion": UTILITY["riskAversion"]}
    return {"weights": by_ticker(fitted(returns, benchmark, **goal, **settings).weights_)}


def skfolio_cases(returns: pd.DataFrame) -> Iterator[Case]:
    for name, measure in MEASURES.items():
        for target in ({}, {"targetReturn": 0.0012}):
            model = fitted(returns, risk_measure=measure, min_return=target.get("targetReturn"))
            expected = {"weights": by_ticker(model.weights_), "risk": getattr(model.predict(returns), measure.value)}
            portfolio = {"data": DATA, "objective": {"type": "min_risk", **target}, "risk": {"type": name}}
            yield f"the least {name}{' for a return' if target else ''}", portfolio, expected

    base = {"data": DATA, "objective": UTILITY}
    centred = returns.mean(axis=1) - returns.mean().mean()
    # skfolio's tracking error is not centred, so it is given centred returns, and their means by another way.
    means = returns.mean()
    tracked = fitted(
        returns - means,
        centred,
        objective_function=ObjectiveFunction.MAXIMIZE_UTILITY,
        risk_aversion=UTILITY["riskAversion"],
        max_tracking_error=0.002,
        overwrite_expected_return=lambda weights: means.to_numpy() @ weights,
    )
    yield (
        "a limit on tracking error",
        {**base, "benchmark": 0.1, "limits": {"trackingError": 0.002}},
        {"weights": by_ticker(tracked.weights_)},
    )
    betas = (returns.apply(returns.mean(axis=1).cov) / returns.mean(axis=1).var()).round(3)
    yield (
        "an exposure",
        {**base, "limits": {"exposures": [{"name": "beta", "values": by_ticker(betas), "min": 1}]}},
        for_utility(returns, left_inequality=-betas.to_numpy()[None], right_inequality=np.array([-1.0])),
    )
    yield (
        "a cash range",
        {**base, "limits": {"cash": {"min": 0.02, "max": 0.1}}},
        for_utility(returns, budget=None, min_budget=0.9, max_budget=0.98),
    )
    yield (
        "a fee on short positions",
        {**base, "costs": {"borrow": 0.0002}, "limits": {"minWeight": -0.5}},
        for_utility(returns, min_weights=-0.5, max_weights=None, add_objective=lambda w: -0.0002 * cp.sum(cp.neg(w))),
    )
    views = [{"weights": {"AAPL": 1, "KO": -1}, "return": 0.0005}, {"weights": {"JNJ": 1}, "return": 0.001}]
    prior = EmpiricalPrior(mu_estimator=EquilibriumMu(risk_aversion=2.5))
    yield (
        "Black-Litterman views",
        {**base, "data": {**DATA, "blackLitterman": {"views": views, "marketWeights": 1}}},
        for_utility(
            returns, prior_estimator=BlackLitterman(["AAPL - KO == 0.0005", "JNJ == 0.001"], prior_estimator=prior)
        ),
    )
    walked = cross_val_predict(
        MeanRisk(solver_params=TIGHT, scale_objective=1e4), returns, cv=WalkForward(test_size=40, train_size=100)
    )
    yield (
        "a walk forward",
        {
            "data": {**DATA, "lookback": 100},
            "objective": {"type": "min_risk"},
            "backtest": {"from": str(returns.index[99].date()), "every": 40},
        },
        {"rebalances": [by_ticker(portfolio.weights) for portfolio in walked]},
    )


def riskfolio_cases(returns: pd.DataFrame) -> Iterator[Case]:
    for kappa in (0.1, 0.3, 0.6):
        model = rp.Portfolio(returns=returns, kappa=kappa)
        model.assets_stats()
        weights = model.optimization(rm="RLVaR", obj="MinRisk")
        yield (
            f"the least rlvar with kappa {kappa}",
            {"data": DATA, "objective": {"type": "min_risk"}, "risk": {"type": "rlvar", "kappa": kappa}},
            {"weights": by_ticker(weights), "risk": rp.RLVaR_Hist(returns @ weights, kappa=kappa)},
        )
    model = rp.Portfolio(returns=returns)
    model.assets_stats(method_mu="ewma1", method_cov="ewma1", dict_mu={"d": 0.98}, dict_cov={"d": 0.98})
    yield (
        "exponentially weighted estimates",
        {
            "data": {**DATA, "estimator": "ewma", "halfLife": np.log(0.5) / np.log(0.98)},
            "objective": {"type": "max_sharpe"},
        },
        {"weights": by_ticker(model.optimization(rm="MV", obj="Sharpe"))},
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    prices = load_sp500_dataset()[TICKERS].tail(DAYS + 1).round(2)
    prices.to_csv(STOCKS, index_label="date")
    returns = prices.pct_change().iloc[1:]
    lines = [
        {"peer": peer, "title": title, "portfolio": portfolio, "expected": expected}
        for peer, cases in (("skfolio", skfolio_cases), ("Riskfolio-Lib", riskfolio_cases))
        for title, portfolio, expected in cases(returns)
    ]
    STOCKS.with_name("peers.ndjson").write_text(
        "".join(f"{json.dumps(line, separators=(',', ':'))}\n" for line in lines)
    )
