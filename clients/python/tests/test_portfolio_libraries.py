"""Four libraries' own models, solved by name on made-up returns and compared with Clarabel."""

import cvxportfolio as cvx
import httpx
import numpy as np
import pandas as pd
import pypfopt
import pytest
import riskfolio
from skfolio import RiskMeasure
from skfolio import optimization as skf

import coneyard.cvxpy  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore")


def made_up_returns(periods=160, assets=8):
    random = np.random.default_rng(5)
    market = random.normal(0.0006, 0.008, (periods, 1)) * random.uniform(0.5, 1.5, assets)
    own = random.standard_t(5, (periods, assets)) * random.uniform(0.004, 0.015, assets) + 0.0008
    return pd.DataFrame(
        market + own, pd.bdate_range("2024-01-01", periods=periods), list("ABCDEFGH"[:assets])
    )


RETURNS = made_up_returns()


def newest_job(url):
    return httpx.get(f"{url}/v1/jobs", params={"limit": 1}, trust_env=False).json()["items"]


@pytest.fixture
def assert_agrees(url):
    """Some of these libraries fall back on another solver in silence, so the server must have solved, too."""

    def check(weights_by, tolerance=2e-3):
        before = newest_job(url)
        ours = np.asarray(weights_by("CONEYARD"), dtype=float)
        assert newest_job(url) != before
        assert newest_job(url)[0]["status"] == "optimal"
        np.testing.assert_allclose(ours, np.asarray(weights_by("CLARABEL"), dtype=float), atol=tolerance)

    return check


MEASURES = [
    "VARIANCE",
    "SEMI_DEVIATION",
    "MEAN_ABSOLUTE_DEVIATION",
    "CVAR",
    "EVAR",
    "CDAR",
    "EDAR",
    "ULCER_INDEX",
]
SKFOLIO_MODELS = {
    **{name: (skf.MeanRisk, {"risk_measure": RiskMeasure[name]}) for name in MEASURES},
    "ratio": (skf.MeanRisk, {"objective_function": skf.ObjectiveFunction.MAXIMIZE_RATIO}),
    "frontier": (skf.MeanRisk, {"efficient_frontier_size": 4}),
    "costs": (
        skf.MeanRisk,
        {"transaction_costs": 1e-4, "l2_coef": 1e-4, "max_weights": 0.2, "min_return": 0.001},
    ),
    "risk parity": (skf.RiskBudgeting, {}),
    "diversification": (skf.MaximumDiversification, {}),
    "robust": (skf.DistributionallyRobustCVaR, {}),
}


@pytest.mark.parametrize("name", SKFOLIO_MODELS)
def test_skfolio(assert_agrees, name):
    model, settings = SKFOLIO_MODELS[name]
    returns = RETURNS.iloc[:40] if name == "robust" else RETURNS
    assert_agrees(lambda solver: model(solver=solver, **settings).fit(returns).weights_)


def test_skfolio_with_few_assets():
    weights = skf.MeanRisk(solver="CONEYARD", cardinality=2).fit(RETURNS).weights_
    pairs = [RETURNS.iloc[:, [i, j]] for i in range(8) for j in range(i)]
    least = min((pair @ skf.MeanRisk().fit(pair).weights_).var() for pair in pairs)
    assert np.count_nonzero(weights > 1e-6) == 2
    assert (RETURNS @ weights).var() == pytest.approx(least, rel=1e-3)


def riskfolio_portfolio(solver, returns=RETURNS):
    portfolio = riskfolio.Portfolio(returns=returns)
    portfolio.assets_stats(method_mu="hist", method_cov="hist")
    portfolio.solvers = [solver]
    return portfolio


@pytest.mark.parametrize(
    ("measure", "objective"),
    [
        ("MV", "Sharpe"),
        ("MV", "Utility"),
        *((each, "MinRisk") for each in ["MAD", "CVaR", "EVaR", "RLVaR", "CDaR", "UCI"]),
    ],
)
def test_riskfolio(assert_agrees, measure, objective):
    assert_agrees(lambda solver: riskfolio_portfolio(solver).optimization(rm=measure, obj=objective))


def test_riskfolio_risk_parity(assert_agrees):
    assert_agrees(lambda solver: riskfolio_portfolio(solver).rp_optimization(rm="MV"))


def test_riskfolio_kurtosis_which_is_semidefinite(assert_agrees):
    def weights(solver):
        portfolio = riskfolio_portfolio(solver, RETURNS.iloc[:, :4] * 100)
        portfolio.assets_stats(method_mu="hist", method_cov="hist", method_kurt="hist")
        return portfolio.optimization(rm="KT", obj="MinRisk")

    assert_agrees(weights)


@pytest.mark.parametrize(
    ("model", "method", "arguments"),
    [
        (pypfopt.EfficientFrontier, "min_volatility", ()),
        (pypfopt.EfficientFrontier, "max_sharpe", ()),
        (pypfopt.EfficientFrontier, "efficient_risk", (0.18,)),
        (pypfopt.EfficientFrontier, "max_quadratic_utility", (5,)),
        (pypfopt.EfficientSemivariance, "min_semivariance", ()),
        (pypfopt.EfficientCVaR, "min_cvar", ()),
        (pypfopt.EfficientCDaR, "min_cdar", ()),
    ],
)
def test_pyportfolioopt(assert_agrees, model, method, arguments):
    risk = RETURNS.cov() * 252 if model is pypfopt.EfficientFrontier else RETURNS
    assert_agrees(
        lambda solver: list(
            getattr(model(RETURNS.mean() * 252, risk, solver=solver), method)(*arguments).values()
        )
    )


@pytest.mark.parametrize("horizon", [1, 2])
def test_cvxportfolio(assert_agrees, tmp_path, horizon):
    market = cvx.UserProvidedMarketData(
        returns=RETURNS.assign(cash=0.0),
        volumes=RETURNS * 0 + 1e7,
        cash_key="cash",
        min_history=pd.Timedelta(days=100),
        base_location=tmp_path,
    )

    def weights(solver):
        policy = cvx.MultiPeriodOptimization(
            cvx.ReturnsForecast() - 10 * cvx.FullCovariance() - cvx.TransactionCost(a=1e-4, b=1.0),
            [cvx.LongOnly(), cvx.LeverageLimit(1)],
            planning_horizon=horizon,
            solver=solver,
            fallback_solver=None,
        )
        simulator = cvx.MarketSimulator(market_data=market, base_location=tmp_path)
        return simulator.backtest(policy, start_time=RETURNS.index[-8], end_time=RETURNS.index[-3]).w

    assert_agrees(weights, tolerance=5e-3)
