"""Coneyard's portfolio models, stated from their documentation with CVXPY's own atoms."""

from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.covariance import ledoit_wolf

Json = dict[str, Any]
Array = NDArray[np.float64]
PRICES = Path(__file__).with_name("prices.csv")


class Model:
    def __init__(self, portfolio: Json) -> None:
        self.portfolio = portfolio
        self.measure: Json = portfolio.get("risk", {"type": "variance"})
        self.read_market(portfolio["data"])
        self.weights = cp.Variable(len(self.assets))
        self.trades = self.weights - self.spread(portfolio.get("holdings", 0))

    def spread(self, given: Any, default: float = 0) -> Array:
        if isinstance(given, dict):
            given = [given.get(asset, given.get("*", default)) for asset in self.assets]
        return np.broadcast_to(np.array(given, dtype=float), len(self.assets))

    def read_market(self, data: Json) -> None:
        self.assets: list[str] = data.get("assets", [])
        if "dataset" in data:
            prices = pd.read_csv(PRICES, index_col=0).loc[: data.get("asOf")]
            self.assets = self.assets or list(prices.columns)
            returns = prices[self.assets].pct_change().iloc[1:].tail(data.get("lookback", len(prices)))
            self.scenarios = returns.to_numpy()
            shrunk = data.get("estimator") == "ledoit_wolf"
            periods = data.get("periodsPerYear", 1)
            self.covariance = periods * (ledoit_wolf(self.scenarios)[0] if shrunk else returns.cov().to_numpy())
            self.means = periods * returns.mean().to_numpy()
        elif "factors" in data:
            exposures = np.array(data["factors"]["exposures"])
            core = np.array(data["factors"].get("covariance", np.eye(exposures.shape[1])))
            self.covariance = exposures @ core @ exposures.T + np.diag(self.spread(data["factors"]["specificVariance"]))
        else:
            self.covariance = np.array(data["covariance"])
        if "expectedReturns" in data:
            self.means = self.spread(data["expectedReturns"])

    def volatility(self) -> cp.Expression:
        values, vectors = np.linalg.eigh(self.covariance)
        return cp.norm((vectors * np.sqrt(values.clip(0))).T @ self.weights)

    def risk(self) -> cp.Expression:
        kind, confidence = self.measure["type"], self.measure.get("confidence", 0.95)
        if kind == "variance":
            return cp.quad_form(self.weights, cp.psd_wrap(self.covariance))
        if kind == "volatility":
            return self.volatility()
        losses = -self.scenarios @ self.weights
        if kind == "cvar":
            return cp.cvar(losses, confidence)
        threshold, order = cp.Variable(), self.measure["order"]
        moment = cp.pnorm(cp.pos(losses - threshold), order) / len(self.scenarios) ** (1 / order)
        return threshold + moment / (1 - confidence)

    def cost(self) -> cp.Expression:
        costs = self.portfolio.get("costs", {})
        cost = cp.Constant(0)
        if "linear" in costs:
            cost += self.spread(costs["linear"]) @ cp.abs(self.trades)
        if "impact" in costs:
            cost += self.spread(costs["impact"]) @ cp.power(cp.abs(self.trades), costs.get("impactExponent", 1.5))
        return cost

    def limits(self) -> list[cp.Constraint]:
        limits, weights = self.portfolio.get("limits", {}), self.weights
        found = [cp.sum(weights) == limits.get("budget", 1)]
        if limits.get("minWeight", 0) is not None:
            found.append(weights >= self.spread(limits.get("minWeight", 0)))
        if "maxWeight" in limits:
            found.append(weights <= self.spread(limits["maxWeight"], 100))
        for group in limits.get("groups", []):
            total = np.isin(self.assets, group["assets"]) @ weights
            found += [total >= group.get("min", -100), total <= group.get("max", 100)]
        if "leverage" in limits:
            found.append(cp.norm1(weights) <= limits["leverage"])
        if "turnover" in limits:
            found.append(cp.norm1(self.trades) <= limits["turnover"])
        return found

    def solve(self) -> Json:
        """The optimal weights, and as `goal` the value of what the objective optimises."""
        objective = self.portfolio["objective"]
        kind, risk, net = objective["type"], self.risk(), self.means @ self.weights - self.cost()
        budget = self.portfolio.get("limits", {}).get("budget", 1)
        scaling_risk = self.volatility() if self.measure["type"] == "variance" else risk
        if kind == "min_risk":
            target = [net >= objective["targetReturn"]] if "targetReturn" in objective else []
            goal = -maximise(-risk, self.limits() + target)
        elif kind == "max_return":
            goal = maximise(net, [*self.limits(), risk <= objective["riskLimit"]])
        elif kind == "utility":
            goal = maximise(net - objective["riskAversion"] * risk, self.limits())
        elif kind == "max_sharpe":
            # Dinkelbach's iteration: at the best ratio r, the most that excess - r risk can be is 0.
            excess, goal = net - budget * objective.get("riskFreeRate", 0), 0.01
            for _ in range(12):
                maximise(excess - goal * scaling_risk, self.limits())
                goal = excess.value / scaling_risk.value
        else:
            shares = self.spread(objective.get("riskBudgets", 1))
            maximise(shares / shares.sum() @ cp.log(self.weights) - scaling_risk, [])
            self.weights.value *= budget / self.weights.value.sum()
            goal = None
        weights = self.weights.value.copy()
        figures = {"expectedReturn": self.means @ weights, "cost": self.cost().value, "goal": goal}
        figures["volatility"] = self.volatility().value
        figures["risk"] = -maximise(-risk, [self.weights == weights])
        rounded = {key: None if value is None else float(f"{value:.9g}") for key, value in figures.items()}
        return {**rounded, "weights": dict(zip(self.assets, (weights.round(6) + 0).tolist()))}


def maximise(goal: cp.Expression, constraints: list[cp.Constraint]) -> float:
    problem = cp.Problem(cp.Maximize(goal), constraints)
    for variable in problem.variables():
        variable.value = None  # cvar fails on a variable that already has a value.
    for tolerance in (1e-12, 1e-11, 1e-10, 1e-9):
        problem.solve(cp.CLARABEL, tol_gap_abs=tolerance, tol_gap_rel=tolerance, tol_feas=tolerance)
        if problem.status == cp.OPTIMAL:
            return float(problem.value)
    raise RuntimeError(f"the reference ended as {problem.status}")
