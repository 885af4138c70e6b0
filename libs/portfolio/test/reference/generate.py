"""Writes prices.csv and cases.ndjson. Needs cvxpy, pandas and scikit-learn; the tests need only its output."""

import json
import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from formulation import PRICES, Json, Model

ASSETS = list("ABCDEFGHIJKL")
MONTHS = 121
HISTORY = {"dataset": "prices", "assets": ASSETS[:7], "lookback": 90}
GIVEN = {"assets": ASSETS[:4], "expectedReturns": [0.012, 0.008, 0.015, 0.004]}
EXPOSURES = [[0.05, 0.01], [0.03, -0.02], [0.07, 0], [0.01, 0.02]]
FACTORS = {"exposures": EXPOSURES, "specificVariance": {"*": 0.001, "C": 0.003}}
VIEWS = [
    {"weights": {"A": 1, "B": -1}, "return": 0.004},
    {"weights": {"C": 1}, "return": 0.02, "confidence": 0.8},
    {"weights": {"B": 0.5, "D": 0.5}, "return": 0.006, "variance": 2e-5},
]
CAPITALISATIONS = {"*": 10, "A": 40, "D": 25}
MARKETS = {
    "Ledoit-Wolf": {**HISTORY, "estimator": "ledoit_wolf"},
    "yearly figures up to a date": {"dataset": "prices", "asOf": "2022-06-15", "periodsPerYear": 12},
    "stated returns": {**HISTORY, "expectedReturns": {"*": 0.01, "B": 0.02, "E": 0.014}},
    "more assets than periods": {"dataset": "prices", "lookback": 4, "estimator": "ledoit_wolf"},
    "a covariance": {
        **GIVEN,
        "covariance": (np.array([[40, 6, 20, 0], [6, 20, 8, -2], [20, 8, 70, 3], [0, -2, 3, 9]]) / 1e4).tolist(),
    },
    "independent factors": {**GIVEN, "factors": FACTORS},
    "correlated factors": {**GIVEN, "factors": {**FACTORS, "covariance": [[1, 0.4], [0.4, 2]]}},
    "exponential weights": {**HISTORY, "estimator": "ewma", "halfLife": 20},
    "views on a market": {
        **HISTORY,
        "blackLitterman": {"views": VIEWS, "marketWeights": CAPITALISATIONS, "riskAversion": 6, "riskFreeRate": 0.002},
    },
    "views on stated returns and factors": {
        **GIVEN,
        "factors": {**FACTORS, "covariance": [[1, 0.4], [0.4, 2]]},
        "blackLitterman": {"views": VIEWS, "tau": 0.2},
    },
    "views that leave the covariance": {
        **GIVEN,
        "factors": FACTORS,
        "blackLitterman": {"views": VIEWS, "updateCovariance": False},
    },
}
RISKS: list[Json] = [
    {"type": "variance"},
    {"type": "volatility"},
    {"type": "cvar", "confidence": 0.87},
    {"type": "hmcr", "order": 1.5, "confidence": 0.7},
    {"type": "hmcr", "order": 3, "confidence": 0.4},
    {"type": "semivariance"},
    {"type": "semideviation", "threshold": 0.005},
    {"type": "mad"},
    {"type": "max_drawdown"},
    {"type": "cdar", "confidence": 0.83},
    {"type": "evar", "confidence": 0.8},
    {"type": "rlvar", "confidence": 0.7, "kappa": 0.25},
]
HOLDINGS = {"A": 0.3, "B": 0.25, "D": 0.2, "G": 0.25}
MANDATES: dict[str, Json] = {
    "long only": {},
    "costs, groups and turnover": {
        "holdings": HOLDINGS,
        "costs": {"linear": {"*": 0.0005, "C": 0}, "impact": 0.004},
        "limits": {
            "maxWeight": {"*": 0.3, "B": 0.22},
            "groups": [
                {"name": "first", "assets": ["A", "B", "C"], "max": 0.5},
                {"name": "last", "assets": ["F", "G"], "min": 0.3},
            ],
            "turnover": 0.5,
        },
    },
    "short positions and leverage": {
        "holdings": HOLDINGS,
        "costs": {"impact": {"*": 0.002, "A": 0.01}, "impactExponent": 1.25},
        "limits": {"minWeight": -0.1, "leverage": 1.05, "budget": 0.9},
    },
}
BENCHMARK = {"*": 0.1, "A": 0.3, "G": 0.2}
BETAS = {"A": 1.3, "B": 0.8, "C": 1.1, "D": 0.4, "E": -0.2, "F": 1}
CASH = {"cashReturn": 0.001}
OTHER_MANDATES: dict[str, Json] = {
    "tracking error as the risk": {
        "data": HISTORY,
        "benchmark": BENCHMARK,
        "risk": {"type": "tracking_error"},
        "limits": {"maxWeight": 0.25},
    },
    "tracking error as the risk of a factor model": {
        "data": MARKETS["correlated factors"],
        "benchmark": 0.25,
        "risk": {"type": "tracking_error"},
        "limits": {"maxWeight": {"*": 0.6, "A": 0.2}},
    },
    "a limit on tracking error": {"data": HISTORY, "benchmark": BENCHMARK, "limits": {"trackingError": 0.006}},
    "a limit on the tracking error of a factor model": {
        "data": MARKETS["correlated factors"],
        "benchmark": 0.25,
        "limits": {"trackingError": 0.012},
    },
    "cvar within a tracking error, with wide data": {
        "data": {"dataset": "prices", "lookback": 6, "estimator": "ledoit_wolf"},
        "benchmark": 1 / 12,
        "risk": {"type": "cvar", "confidence": 0.6},
        "limits": {"trackingError": 0.004},
    },
    "exposures": {
        "data": HISTORY,
        "limits": {
            "exposures": [
                {"name": "beta", "values": BETAS, "min": 0.7, "max": 0.8},
                {"name": "yield", "values": [1, 2, 3, 4, 5, 6, 7], "min": 4},
            ]
        },
    },
    "a cash range": {"data": {**HISTORY, **CASH}, "limits": {"cash": {"min": 0.05, "max": 0.3}}},
    "borrowed shares and cash": {
        "data": {**HISTORY, **CASH},
        "costs": {"borrow": {"*": 0.001, "B": 0.004}, "margin": 0.002},
        "limits": {"minWeight": -0.3, "maxWeight": 0.6, "cash": {"min": -0.4, "max": 0.1}},
    },
}


def write_prices() -> None:
    random = np.random.default_rng(4)
    count = len(ASSETS)
    market = 0.03 * random.standard_t(5, (MONTHS, 1)) * random.uniform(0.2, 1.6, count)
    own = random.standard_t(5, (MONTHS, count)) * random.uniform(0.015, 0.05, count)
    prices = 100 * np.cumprod(1 + random.uniform(0.004, 0.02, count) + market + own, axis=0)
    dates = pd.date_range("2015-01-01", periods=MONTHS, freq="MS", name="date")
    pd.DataFrame(prices, dates, ASSETS).round(2).to_csv(PRICES)


def objectives(base: Json) -> Iterator[Json]:
    """Each objective, with a target or limit between the safest and the boldest portfolio so that it binds."""
    safest, boldest = (Model({**base, "objective": {"type": "utility", "riskAversion": a}}).solve() for a in (100, 0))
    returns = [end["expectedReturn"] - end["cost"] for end in (safest, boldest)]
    risks = [end["risk"] for end in (safest, boldest)]
    short = lambda value: float(f"{value:.3g}")  # noqa: E731
    yield {"type": "min_risk", "targetReturn": short(np.mean(returns))}
    yield {"type": "max_return", "riskLimit": short(np.mean(risks))}
    yield {"type": "utility", "riskAversion": short((returns[1] - returns[0]) / (risks[1] - risks[0]))}
    is_active = base.get("risk") == {"type": "tracking_error"}
    yield {"type": "max_sharpe"} if is_active else {"type": "max_sharpe", "riskFreeRate": 0.002}
    if "limits" not in base:
        yield {"type": "min_risk"}
        yield {"type": "risk_parity"}


def cases() -> Iterator[tuple[str, Json]]:
    bases = {name: {"data": data} for name, data in MARKETS.items()}
    for risk, (name, mandate) in product(RISKS, MANDATES.items()):
        bases[f"{risk['type']}{risk.get('order', '')}, {name}"] = {"data": HISTORY, "risk": risk, **mandate}
    for name, base in {**bases, **OTHER_MANDATES}.items():
        for objective in objectives(base):
            yield f"{' '.join(map(str, objective.values()))}: {name}", {**base, "objective": objective}
    budgets = {"type": "risk_parity", "riskBudgets": {"*": 1, "A": 5, "F": 0.2}}
    yield "risk_parity with budgets", {"data": HISTORY, "objective": budgets, "limits": {"budget": 2}}
    utility = {"type": "utility", "riskAversion": 4}
    yield "utility without bounds", {"data": HISTORY, "objective": utility, "limits": {"minWeight": None}}
    neutral = {"minWeight": None, "budget": 0, "leverage": 0.6}
    yield "utility, market neutral", {"data": HISTORY, "objective": utility, "limits": neutral}


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="cvxpy|formulation")
    write_prices()
    lines = [{"title": title, "portfolio": case, "expected": Model(case).solve()} for title, case in cases()]
    PRICES.with_name("cases.ndjson").write_text(
        "".join(f"{json.dumps(line, separators=(',', ':'))}\n" for line in lines)
    )
