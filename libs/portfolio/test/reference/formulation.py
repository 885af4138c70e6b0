"""Coneyard's portfolio models, stated from their documentation with CVXPY's own atoms."""

from contextlib import suppress
from itertools import product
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
        self.benchmark = self.spread(portfolio.get("benchmark", 0))
        self.cash = portfolio.get("limits", {}).get("budget", 1) - cp.sum(self.weights)
        self.implied: list[cp.Constraint] = []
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
            self.periods = periods
            if data.get("estimator") == "ewma":
                weighted = returns.ewm(halflife=data["halfLife"])
                self.covariance = periods * weighted.cov().loc[returns.index[-1]].to_numpy()
                self.means = periods * weighted.mean().iloc[-1].to_numpy()
        elif "factors" in data:
            exposures = np.array(data["factors"]["exposures"])
            core = np.array(data["factors"].get("covariance", np.eye(exposures.shape[1])))
            self.covariance = exposures @ core @ exposures.T + np.diag(self.spread(data["factors"]["specificVariance"]))
        else:
            self.covariance = np.array(data["covariance"])
        if "expectedReturns" in data:
            self.means = self.spread(data["expectedReturns"])
        if "blackLitterman" in data:
            self.blend_views(data["blackLitterman"], "expectedReturns" in data)

    def blend_views(self, model: Json, has_prior: bool) -> None:
        """Black and Litterman's posterior, in the form with precisions."""
        tau, views = model.get("tau", 0.05), model["views"]
        if not has_prior:
            market = self.spread(model.get("marketWeights", self.portfolio.get("benchmark")))
            implied = model.get("riskAversion", 2.5) * self.covariance @ market / market.sum()
            self.means = implied + model.get("riskFreeRate", 0)
        picks = np.array([self.spread(view["weights"]) for view in views])
        odds = [1 / view.get("confidence", 0.5) - 1 for view in views]
        errors = [v.get("variance", o * tau * p @ self.covariance @ p) for v, o, p in zip(views, odds, picks)]
        prior_precision = np.linalg.inv(tau * self.covariance)
        posterior = np.linalg.inv(prior_precision + picks.T / errors @ picks)
        self.means = posterior @ (prior_precision @ self.means + picks.T / errors @ [v["return"] for v in views])
        if model.get("updateCovariance", True):
            self.covariance = self.covariance + posterior

    def volatility(self, origin: Any = 0) -> cp.Expression:
        values, vectors = np.linalg.eigh(self.covariance)
        return cp.norm((vectors * np.sqrt(values.clip(0))).T @ (self.weights - origin))

    def semideviation(self) -> cp.Expression:
        excess = self.scenarios - self.measure.get("threshold", self.scenarios.mean(axis=0))
        return cp.norm(cp.neg(excess @ self.weights)) * np.sqrt(self.periods / (len(excess) - 1))

    def relativistic(self, losses: cp.Expression, confidence: float) -> cp.Expression:
        """As Cajas (2023) states it."""
        k, count = self.measure.get("kappa", 0.3), len(self.scenarios)
        t, z = cp.Variable(), cp.Variable(nonneg=True)
        psi, theta, epsilon, omega = (cp.Variable(count) for _ in range(4))
        each = z * np.ones(count) / (2 * k)
        self.implied += [
            losses - t + epsilon + omega <= 0,
            cp.PowCone3D(each * (1 + k), psi * (1 + k) / k, epsilon, 1 / (1 + k)),
            cp.PowCone3D(omega / (1 - k), theta / k, -each, 1 - k),
        ]
        level = 1 / ((1 - confidence) * count)
        return t + z * (level**k - level**-k) / (2 * k) + cp.sum(psi + theta)

    def risk(self) -> cp.Expression:
        kind, confidence = self.measure["type"], self.measure.get("confidence", 0.95)
        if kind == "variance":
            return cp.quad_form(self.weights, cp.psd_wrap(self.covariance))
        if kind in ("volatility", "tracking_error"):
            return self.volatility(self.benchmark * (kind == "tracking_error"))
        if kind in ("semivariance", "semideviation"):
            return self.semideviation() ** (2 if kind == "semivariance" else 1)
        losses, count = -self.scenarios @ self.weights, len(self.scenarios)
        if kind == "mad":
            return cp.norm1(losses - cp.mean(losses)) / count
        if kind in ("max_drawdown", "cdar"):
            path = np.vstack([0 * self.scenarios[0], self.scenarios.cumsum(axis=0)]) @ self.weights
            drawdowns = (cp.cummax(path) - path)[1:]
            return cp.max(drawdowns) if kind == "max_drawdown" else cp.cvar(drawdowns, confidence)
        if kind == "evar":
            t, z = cp.Variable(), cp.Variable(nonneg=True)
            shares = cp.Variable(count)
            self.implied += [cp.ExpCone(losses - t, z * np.ones(count), shares), cp.sum(shares) <= z]
            return t - z * np.log((1 - confidence) * count)
        if kind == "rlvar":
            return self.relativistic(losses, confidence)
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
        if "borrow" in costs:
            cost += self.spread(costs["borrow"]) @ cp.neg(self.weights)
        if "margin" in costs:
            cost += costs["margin"] * cp.neg(self.cash)
        return cost

    def limits(self) -> list[cp.Constraint]:
        limits, weights = self.portfolio.get("limits", {}), self.weights
        cash = limits.get("cash")
        found = [self.cash >= cash.get("min", 0), self.cash <= cash["max"]] if cash else [self.cash == 0]
        for limit in limits.get("exposures", []):
            exposure = self.spread(limit["values"]) @ weights
            found += [exposure >= limit.get("min", -100), exposure <= limit.get("max", 100)]
        if "trackingError" in limits:
            found.append(self.volatility(self.benchmark) <= limits["trackingError"])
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
        return found + self.implied

    def risk_of(self, weights: Array) -> float:
        """The entropic measures by their other definition, as the worst expected loss near the scenarios."""
        if self.measure["type"] not in ("evar", "rlvar"):
            return -maximise(-self.risk(), [self.weights == weights])
        count, k = len(self.scenarios), self.measure.get("kappa", 0.3)
        q, level = cp.Variable(count, nonneg=True), 1 / ((1 - self.measure.get("confidence", 0.95)) * count)
        if self.measure["type"] == "evar":
            near = -cp.sum(cp.entr(q)) <= np.log(level)
        else:
            near = cp.sum(q ** (1 + k) - q ** (1 - k)) <= level**k - level**-k
        return maximise(-(self.scenarios @ weights) @ q, [cp.sum(q) == 1, near])

    def solve(self) -> Json:
        """The optimal weights, and as `goal` the value of what the objective optimises."""
        objective = self.portfolio["objective"]
        gross = self.means @ self.weights + self.portfolio["data"].get("cashReturn", 0) * self.cash
        kind, risk, net = objective["type"], self.risk(), gross - self.cost()
        budget = self.portfolio.get("limits", {}).get("budget", 1)
        scaling_risk = {"variance": self.volatility, "semivariance": self.semideviation}.get(
            self.measure["type"], lambda: risk
        )()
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
            if self.measure["type"] == "tracking_error":
                excess = net - self.means @ self.benchmark
            for _ in range(12):
                maximise(excess - goal * scaling_risk, self.limits())
                goal = excess.value / scaling_risk.value
        else:
            shares = self.spread(objective.get("riskBudgets", 1))
            maximise(shares / shares.sum() @ cp.log(self.weights) - scaling_risk, self.implied)
            self.weights.value *= budget / self.weights.value.sum()
            goal = None
        weights = self.weights.value.copy()
        figures = {"expectedReturn": gross.value, "cost": self.cost().value, "goal": goal}
        figures["volatility"] = self.volatility().value
        figures["risk"] = self.risk_of(weights)
        rounded = {key: None if value is None else float(f"{value:.9g}") for key, value in figures.items()}
        return {**rounded, "weights": dict(zip(self.assets, (weights.round(6) + 0).tolist()))}


def maximise(goal: cp.Expression, constraints: list[cp.Constraint]) -> float:
    problem = cp.Problem(cp.Maximize(goal), constraints)
    for variable in problem.variables():
        variable.value = None  # cvar fails on a variable that already has a value.
    for tolerance, step in product((1e-12, 1e-11, 1e-10, 1e-9), (0.99, 0.7)):
        with suppress(cp.SolverError):
            problem.solve(
                cp.CLARABEL, max_step_fraction=step, tol_gap_abs=tolerance, tol_gap_rel=tolerance, tol_feas=tolerance
            )
            if problem.status == cp.OPTIMAL:
                return float(problem.value)
    raise RuntimeError(f"the reference ended as {problem.status}")
